#!/usr/bin/env node
'use strict';

const fs = require('node:fs');
const { countWords, top } = require('../lib/count');
const table = require('../lib/table');

const [file, language] = process.argv.slice(2);
const counts = countWords(fs.readFileSync(file, 'utf8'), language);
console.log(table(top(counts, 3)));
