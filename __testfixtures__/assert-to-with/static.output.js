import data from './data.json' with { type: 'json' };
export { default as copy } from './data.json' with { type: 'json' };

console.log(data.answer);
