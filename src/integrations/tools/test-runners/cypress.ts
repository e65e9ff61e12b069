// Finds Cypress's config, specs and support files.
import type { Loads } from '../../../model/claims.js';
import { folderOf } from '../../../support/paths.js';
import { pathOnlyCommand } from '../../commands/programs.js';
import type { Integration, ReadContext } from '../../types.js';

/** Cypress bundles specs and support files and runs them in a browser, so Node's rules do not apply to them. */
const IN_BROWSER: Loads = {
  kind: 'loads',
  role: 'test',
  how: 'either',
  takes: 'nothing',
  loader: { name: 'Cypress', limits: {}, bundles: true, resolvesLoosely: true },
};
const ENDING = '{js,jsx,ts,tsx}';

function readConfig(file: string, { tools, claim, refer }: ReadContext): void {
  const settings = tools.settingsOf(file);
  const naming = { by: { tool: 'Cypress', file }, bases: [folderOf(file)], usage: IN_BROWSER };
  const referAt = (keys: string[], usual: string): void => {
    for (const it of settings?.get(...keys)?.items ?? [{ text: usual }]) refer(it, naming);
  };
  if (file.endsWith('.json')) {
    // `cypress.json` is the config before version 10. Its plugins file runs in Node, and must be CommonJS.
    refer({ text: `${settings?.get('integrationFolder')?.text ?? 'cypress/integration'}/**/*.${ENDING}` }, naming);
    referAt(['supportFile'], `cypress/support/index.${ENDING}`);
    const plugins = refer(settings?.get('pluginsFile') ?? { text: 'cypress/plugins/index' }, {
      ...naming,
      usage: { kind: 'names', needs: 'file' },
    });
    return claim(naming.by, plugins, {
      kind: 'loads',
      role: 'plugin',
      how: 'commonjs',
      takes: 'value',
      loader: { name: 'Cypress', limits: { requireEsm: 'none' } },
    });
  }
  claim(naming.by, [file], { kind: 'loads', role: 'config', how: 'import', takes: 'value' });
  referAt(['e2e', 'specPattern'], `cypress/e2e/**/*.cy.${ENDING}`);
  referAt(['e2e', 'supportFile'], `cypress/support/e2e.${ENDING}`);
  if (!settings?.get('component')) return;
  referAt(['component', 'specPattern'], `**/*.cy.${ENDING}`);
  referAt(['component', 'supportFile'], `cypress/support/component.${ENDING}`);
}

export const cypress: Integration = {
  name: 'Cypress',
  source: 'https://docs.cypress.io/app/references/configuration',
  versions: 'any; `cypress.json` before 10',
  summary:
    "Converts `cypress.config.js`. Specs and support files are written for Cypress's bundler, and keep names that Cypress finds. With the older `cypress.json`, the plugins file stays CommonJS.",
  programs: [pathOnlyCommand('cypress')],
  beforeSurvey: (context) =>
    context.tools.filesNamed(/^cypress\.(json|config\.[cm]?[jt]s)$/).forEach((file) => readConfig(file, context)),
};
