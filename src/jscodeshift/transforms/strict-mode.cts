import transformFor = require('../stock/transform.cjs');

export = transformFor('strict-mode');
