import transformFor = require('../stock/transform.cjs');

export = transformFor('ts6');
