import transformFor = require('../stock/transform.cjs');

export = transformFor('exports-to-esm');
