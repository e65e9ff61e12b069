import { createRequire } from 'node:module';

export const require = createRequire(import.meta.url);

export const transformFile = (id: string): string => require.resolve(`esmshift/transforms/${id}`);

/** For each source transform: a file's name, its text, and what the new text holds. */
export const SAMPLES: [id: string, name: string, source: string, expected: string][] = [
  ['require-to-import', 'a.js', "const os = require('os');\nos.type();\n", "import os from 'os';"],
  ['require-to-import', 'b.ts', "import os = require('os');\nconst a: string = os.type();\n", "os from 'os';"],
  ['exports-to-esm', 'c.js', 'exports.one = 1;\n', 'export const one = 1;'],
  ['exports-to-esm', 'd.ts', 'const one: number = 1;\nexport = one;\n', 'export default one;'],
  ['add-extensions', 'e.js', "import { help } from './helper';\nhelp();\n", "'./helper.js'"],
  ['add-extensions', 'f.ts', "export type { Shape } from './shape';\n", "'./shape.js'"],
  ['assert-to-with', 'g.mjs', "import data from './data.json' assert { type: 'json' };\ndata;\n", ' with {'],
  ['cjs-globals', 'h.js', 'console.log(__dirname);\n', 'import.meta.dirname'],
  ['strict-mode', 'i.js', "// Logs.\n'use strict';\nconsole.log(1);\n", '// Logs.\nconsole.log(1);'],
  ['node-protocol', 'j.js', "require('fs').statSync('.');\n", "'node:fs'"],
  ['type-imports', 'k.ts', "import { Shape } from './shape';\nexport let a: Shape;\n", 'import type { Shape }'],
  ['ts6', 'l.ts', 'export module Old {\n  export const a = 1;\n}\n', 'export namespace Old'],
];

export const HELPERS = {
  'helper.js': 'export function help() {}\n',
  'shape.ts': 'export interface Shape {}\n',
  'data.json': '{}\n',
};
