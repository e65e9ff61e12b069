import type { Setting } from '../../formats/settings/setting.js';
import { AS_COMMONJS, type Loads } from '../../model/claims.js';
import { folderOf } from '../../support/paths.js';
import { namedBy, parseArguments } from '../commands/arguments.js';
import { valued } from '../commands/readers.js';
import type { Integration } from '../types.js';

const OPTIONS = valued(
  '-[otgprsxiu]',
  '--(outfile|transform|global-transform|plugin|require|standalone|external|ignore|exclude)',
);
const BUNDLED: Loads = { ...AS_COMMONJS, loader: { name: 'Browserify', limits: { requireEsm: 'none' } } };

/** Each string in a value, at any depth. */
const textsIn = (setting: Setting): Setting[] =>
  setting.text === undefined
    ? (setting.content.kind === 'list' ? setting.items : [...setting.entries.values()]).flatMap(textsIn)
    : [setting];

export const browserify: Integration = {
  name: 'Browserify',
  source: 'https://github.com/browserify/browserify#usage',
  summary: 'It parses no ES module, so what its command, a Gruntfile or a gulpfile bundles stays CommonJS.',
  read({ tools, refer }) {
    for (const command of tools.commandsOf('browserify', 'watchify'))
      for (const word of parseArguments(command.args, { valued: OPTIONS }).operands)
        refer(namedBy(word, command), { by: command.by, bases: command.bases, usage: BUNDLED });
    for (const file of tools.filesNamed(/^([Gg]runt|[Gg]ulp)file\.c?js$/)) {
      const settings = [
        ...tools.objectsIn(file, 'browserify').flatMap((it) => it.get('browserify') ?? []),
        ...tools.callsIn(file, /^browserify$/).flatMap(({ args }) => args),
      ];
      for (const { text, snippet } of settings.flatMap(textsIn).filter((it) => it.text?.endsWith('.js')))
        refer({ text, snippet }, { by: { tool: 'Browserify', file }, bases: [folderOf(file)], usage: BUNDLED });
    }
  },
};
