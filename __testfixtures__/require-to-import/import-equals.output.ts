import path from 'path';

const name: string = path.basename('/a/b.txt');
console.log(name);
