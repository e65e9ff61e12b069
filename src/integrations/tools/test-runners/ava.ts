// Finds AVA's tests, and keeps AVA finding those that are renamed to `.cjs`.
import type { Setting } from '../../../formats/settings/setting.js';
import type { Package } from '../../../model/package.js';
import { type Module, isRenamed } from '../../../model/plan.js';
import { hasRole } from '../../../model/queries.js';
import { inFolder } from '../../../support/paths.js';
import { valued } from '../../commands/programs.js';
import { modulesOf } from '../../members.js';
import { testRunner } from '../../test-runner.js';
import type { FilesContext, Integration, Toolbox } from '../../types.js';

function settingsFor(tools: Toolbox, pkg: Package): Setting | undefined {
  const file = ['js', 'cjs', 'mjs']
    .map((it) => inFolder(pkg.folder, `ava.config.${it}`))
    .find((it) => tools.files.has(it));
  return file ? tools.settingsOf(file) : tools.settingsOf(pkg.path)?.get('ava');
}

/** From version 8, AVA looks for no `.cjs` test unless `extensions` names that. */
function addCjsExtension({ tools, plan, set }: FilesContext): void {
  for (const pkg of new Set(tools.commandsOf('ava').map((command) => command.pkg))) {
    const settings = settingsFor(tools, pkg);
    const listed = settings?.get('extensions');
    const extensions = listed?.texts ?? (tools.installed.satisfies('ava', '>=8', pkg) ? ['js', 'mjs'] : ['cjs']);
    const isLost = (it: Module): boolean => isRenamed(it) && it.newPath.endsWith('.cjs') && hasRole(it, 'test');
    if (listed?.entries.size || extensions.includes('cjs') || !modulesOf(plan, pkg).some(isLost)) continue;
    const file = settings?.file ?? pkg.path;
    set(file, file === pkg.path ? ['ava', 'extensions'] : ['extensions'], [...extensions, 'cjs']);
  }
}

export const ava: Integration = {
  name: 'AVA',
  source: 'https://github.com/avajs/ava/blob/main/docs/05-command-line.md',
  versions: 'any; top-level `await` from 4',
  summary:
    'Converts the tests that the command or the config names. If a test becomes `.cjs`, that is added to `extensions` where AVA would miss it, as version 8 does. Before version 4, `ava.config.js` stays CommonJS.',
  leftToUser: 'If an AVA before 4 keeps files CommonJS, run `--upgrade`, which raises it.',
  configs: [{ name: /^ava\.config\.js$/, package: 'ava', imports: '>=4', findsCjs: true }],
  afterTransform: { 'package-json': addCjsExtension },
  programs: [
    testRunner({
      names: ['ava'],
      package: 'ava',
      isolates: true,
      valued: valued('-[cmT]', '--(concurrency|match|timeout|config|node-arguments)'),
      awaits: '>=4',
      select({ specs, is, command: { pkg }, context: { tools } }) {
        const settings = settingsFor(tools, pkg);
        const listed = settings?.get('extensions');
        // `extensions` is a list, or a map such as `{ ts: 'module' }`.
        const extensions = listed?.entries.size ? [...listed.entries.keys()] : listed?.texts;
        const ending = extensions
          ? `@(${extensions.join('|')})`
          : is('>=8')
            ? '{js,mjs}'
            : is('>=3')
              ? '{js,cjs,mjs}'
              : 'js';
        const defaults = [`**/{test,tests,__tests__}/**/*.${ending}`, `**/{test,test-*,*.spec,*.test}.${ending}`];
        return {
          specs: specs.length > 0 ? specs : (settings?.get('files')?.items ?? []),
          defaults,
          inFolder: `**/*.${ending}`,
          preloads: settings?.get('require')?.items,
          // Before version 3, AVA compiles each test to CommonJS with Babel.
          compilerLacks: is('>=3') ? undefined : { importMeta: false, attributes: false, stringExports: false },
        };
      },
    }),
  ],
};
