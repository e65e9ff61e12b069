import { runInNewContext } from 'node:vm';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { flatMap } from '../dist/src/support/flat-map.js';
import { fastForms } from '../scripts/fast-forms.js';

const SOURCE = `
const seen: unknown[] = [];
const queue = [1];
outer: for (const item of queue) {
  if (item < 3) queue.push(item + 1);
  for (const [key, value = 'none'] of [['a'], ['b', 'c']] as [string, string?][]) {
    if (item === 2) continue outer;
    seen.push(() => item + key + value);
  }
}
const growing = new Set([1]);
for (const item of growing) if (item < 3) growing.add(item + 1);
const [first] = growing;
const [, second, ...rest] = queue;
const [, letter] = /a(b)/.exec('ab') ?? [];
const [character] = '😀';
let [a, b] = [1, 2];
[a, b] = [b, a];
for (const [index, [key]] of [['x'], ['y']].entries()) seen.push(() => index + key);
const flat = queue.flatMap((item, index) => (item === 2 ? [] : index ? [[item]] : item) as unknown);
JSON.stringify([flat, seen.map((it) => (it as () => string)()), first, second, rest, letter, character, a, b, { ...queue, a }]);
`;

function compile(transformer) {
  const options = {
    target: ts.ScriptTarget.ES2023,
    lib: ['lib.es2023.d.ts'],
    types: [],
    strict: true,
    module: ts.ModuleKind.ESNext,
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === 'sample.ts' ? SOURCE : readFile(name));
  const program = ts.createProgram(['sample.ts'], options, host);
  const before = transformer ? [transformer(program.getTypeChecker(), 'flat-map.ts')] : [];
  let output;
  program.emit(undefined, (_, text) => (output = text), undefined, false, { before });
  return output;
}

test('the build reads arrays by index, and leaves what code does as it is', () => {
  const fast = compile(fastForms);
  expect(fast).not.toContain('of queue');
  expect(fast).toContain('{ 1: letter }');
  expect(fast).toContain('{ ...null, ...queue, a }');
  expect(fast).not.toMatch(/\.(flatMap|entries)\(/);
  const [header, local] = /import \{ flatMap as (\w+) \} from "\.\/flat-map\.js";/.exec(fast);
  expect(runInNewContext(fast.replace(header, ''), { [local]: flatMap })).toBe(runInNewContext(compile()));
});
