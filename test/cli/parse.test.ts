import { expect, test } from 'vitest';
import { toInvocation } from '../../src/cli/invocation.js';
import { parse as split } from '../../src/cli/parse.js';
import { commands, flagEntries } from '../../src/cli/table.js';
import { read, REPO } from '../project.js';

const parse = async (line) => toInvocation(await split(line.split(' ')));

test.each(flagEntries.filter(([name]) => commands.migrate.flags.includes(name)))(
  '--%s is read, and leaves the path after it alone',
  async (name, { type, choices }) => {
    const value = choices?.at(-1) ?? (type === 'count' ? '2' : '.');
    const expected = { boolean: true, count: 2, list: [value], string: value, command: value }[type];
    for (const line of type === 'boolean' ? [`--${name} lib`] : [`--${name} ${value} lib`, `--${name}=${value} lib`])
      expect(await parse(line)).toMatchObject({ operands: ['lib'], flags: { [name]: expected } });
  },
);

test('paths that look like numbers or flags stay as typed', async () => {
  expect((await parse('--node 18.20 007 1e3')).operands).toEqual(['007', '1e3']);
  expect((await parse('migrate -- --odd.js')).operands).toEqual(['--odd.js']);
});

test('lists repeat, split at commas outside globs, and leave the paths alone', async () => {
  expect(await parse('--ignore a,*.{b,c} lib --ignore [,]d test')).toMatchObject({
    command: 'migrate',
    operands: ['lib', 'test'],
    flags: { ignore: ['a', '*.{b,c}', '[,]d'] },
  });
});

test('a switch can be turned off, and a version keeps its zero', async () => {
  expect((await parse('--no-ts6 --node 18.20')).flags).toEqual({ ts6: false, node: '18.20' });
});

test("unknown flags go to the user's own transform", async () => {
  const { operands, flags, transformOptions } = await parse(
    'run ./t.js src --new-name x --depth=2 --on=false --dry-run',
  );
  expect([operands, flags]).toEqual([['./t.js', 'src'], { 'dry-run': true }]);
  expect(transformOptions).toEqual({ 'new-name': 'x', depth: 2, on: false });
});

test('docs/cli.md has every command and flag', () => {
  const page = read(REPO, 'docs/cli.md');
  for (const name of Object.keys(commands)) expect(page).toContain(`\`${name}`);
  for (const [name] of flagEntries) expect(page).toContain(`\`--${name}`);
});
