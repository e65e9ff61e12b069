// Finds Playwright's config, and the tests and set-up files of each of its projects.
import type { Setting } from '../../../formats/settings/setting.js';
import type { Loader, Loads } from '../../../model/claims.js';
import { pathsUnder } from '../../../support/collections.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { pathOnlyCommand } from '../../commands/programs.js';
import type { Integration, ReadContext } from '../../types.js';

const TESTS = '**/*.@(spec|test).?(c|m)[jt]s?(x)';
/** Playwright compiles each file to the format that Node would give it, and its `require` refuses an ES module. */
const LOADER: Loader = { name: 'Playwright', limits: { requireEsm: 'none', main: false } };

function readConfig(file: string, { tools, project, claim, describePackage, refer }: ReadContext): void {
  const settings = tools.settingsOf(file);
  const [by, folder] = [{ tool: 'Playwright', file }, folderOf(file)];
  const how = tools.installed.satisfies('@playwright/test', '>=1.24', tools.packages.of(file)) ? 'import' : 'commonjs';
  const test: Loads = { kind: 'loads', role: 'test', how, takes: 'nothing', loader: LOADER };
  claim(by, [file], { ...test, role: 'config', takes: 'value' });
  describePackage(by, folder, { runsSources: true });
  const ofTop = (key: string): Setting[] => settings?.get(key)?.items ?? [];
  for (const it of [...ofTop('globalSetup'), ...ofTop('globalTeardown')])
    refer(it, { by, bases: [folder], usage: { ...test, role: 'plugin', takes: 'value' } });
  for (const part of [settings, ...ofTop('projects')]) {
    const get = (key: string): Setting | undefined => part?.get(key) ?? settings?.get(key);
    const base = inFolder(folder, get('testDir')?.text ?? '');
    const sources = pathsUnder(project.sources, base);
    for (const { scalar, text, snippet } of get('testMatch')?.items ?? [
      { text: TESTS, scalar: undefined, snippet: undefined },
    ]) {
      if (scalar instanceof RegExp)
        claim(
          by,
          sources.filter((path) => scalar.test(path)),
          test,
        );
      else if (text)
        refer({ text: text.startsWith('**') ? text : `**/${text}`, snippet }, { by, bases: [base], usage: test });
    }
  }
}

export const playwright: Integration = {
  name: 'Playwright',
  source: 'https://playwright.dev/docs/api/class-testconfig',
  versions: 'any; ES modules from 1.24',
  summary:
    'Converts the config, the global set-up and teardown, and the tests of each project. Before version 1.24 they stay CommonJS.',
  programs: [pathOnlyCommand('playwright')],
  beforeSurvey: (context) =>
    context.tools.filesNamed(/^playwright([.-]\w+)*\.config\.[cm]?[jt]s$/).forEach((file) => readConfig(file, context)),
};
