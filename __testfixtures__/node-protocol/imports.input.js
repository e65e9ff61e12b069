import { format } from 'util';
export { sep } from 'path/posix';

console.log(format('%s', typeof (await import('os')).EOL));
