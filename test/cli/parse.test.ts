import { expect, test } from 'vitest';
import { toInvocation } from '../../src/cli/invocation.js';
import { parsePlain } from '../../src/cli/parse-plain.js';
import { parseWithYargs } from '../../src/cli/parse-yargs.js';
import { commands, flagEntries } from '../../src/cli/table.js';
import { read, REPO } from '../project.js';

const parse = async (line) => toInvocation(await parseWithYargs(line.split(' ')));

const everyFlag = flagEntries
  .filter(([name]) => commands.migrate.flags.includes(name))
  .flatMap(([name, { type, choices }]) => {
    const value = choices?.[1] ?? (type === 'count' ? '2' : '.');
    return type === 'boolean'
      ? [`--${name} lib`, `--${name} --${name}`]
      : [`--${name} ${value} lib`, `--${name}=${value} --${name} ${value}`];
  });

test.each([...everyFlag, '--node 18.20 007 1e3', 'migrate -- --odd.js', '--cwd . run a,b src', 'run ./t.js --only a'])(
  'both parsers read %s alike',
  async (line) => {
    expect(toInvocation(parsePlain(line.split(' ')))).toEqual(await parse(line));
  },
);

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
