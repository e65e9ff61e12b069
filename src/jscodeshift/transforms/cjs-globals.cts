import transformFor = require('../stock/transform.cjs');

export = transformFor('cjs-globals');
