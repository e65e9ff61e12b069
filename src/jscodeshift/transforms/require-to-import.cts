import transformFor = require('../stock/transform.cjs');

export = transformFor('require-to-import');
