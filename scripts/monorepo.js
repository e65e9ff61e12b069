// Writes a generated monorepo, to see that time and memory stay linear on shapes that real projects only approach.
import fs from 'node:fs';
import path from 'node:path';

function write(root, name, text) {
  fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
  fs.writeFileSync(path.join(root, name), text);
}

function writePackage(root, name, count, source) {
  write(root, `packages/${name}/package.json`, JSON.stringify({ name, version: '1.0.0', main: 'm0.js' }));
  for (let index = 0; index < count; index++) write(root, `packages/${name}/m${index}.js`, source(index));
}

/** A fifth of the files form one chain of requires, a tenth one cycle, and the rest packages of a hundred. */
export function writeMonorepo(root, files) {
  const [chain, cycle] = [files / 5, files / 10];
  write(root, 'package.json', JSON.stringify({ private: true, workspaces: ['packages/*'] }));
  writePackage(root, 'chain', chain, (n) =>
    n === chain - 1
      ? 'exports.depth = 0;\n'
      : `const next = require('./m${n + 1}');\nexports.depth = next.depth + 1;\n`,
  );
  writePackage(
    root,
    'cycle',
    cycle,
    (n) => `const next = require('./m${(n + 1) % cycle}');\nexports.step = (k) => (k ? next.step(k - 1) : ${n});\n`,
  );
  for (let index = 0; index < (files - chain - cycle) / 100; index++) {
    writePackage(root, `p${index}`, 100, (n) => {
      const below =
        n < 49
          ? `const a = require('./m${2 * n + 1}');\nconst { name: b } = require('./m${2 * n + 2}');\n`
          : 'const a = {}, b = 0;\n';
      return `'use strict';\nconst path = require('path');\n${below}exports.name = 'm${n}';\nexports.describe = () => path.join(String(a.name), String(b));\n`;
    });
  }
}
