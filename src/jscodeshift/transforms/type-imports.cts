import transformFor = require('../stock/transform.cjs');

export = transformFor('type-imports');
