import transformFor = require('../stock/transform.cjs');

export = transformFor('assert-to-with');
