import data from './data.json' assert { type: 'json' };
export { default as copy } from './data.json' assert { type: 'json' };

console.log(data.answer);
