import assert from 'node:assert';
import data from './data.json' assert { type: 'json' };

const options = { assert: { type: 'json' } };
assert(data.answer, "assert { type: 'json' }");
console.log(options);
