import transformFor = require('../stock/transform.cjs');

export = transformFor('add-extensions');
