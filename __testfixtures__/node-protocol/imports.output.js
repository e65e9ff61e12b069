import { format } from 'node:util';
export { sep } from 'node:path/posix';

console.log(format('%s', typeof (await import('node:os')).EOL));
