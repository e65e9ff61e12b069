import transformFor = require('../stock/transform.cjs');

export = transformFor('node-protocol');
