import type { Loads } from '../../../model/claims.js';
import { folderOf } from '../../../support/paths.js';
import { pathOnlyCommand } from '../../commands/programs.js';
import type { Integration, ReadContext } from '../../types.js';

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
    // Before version 10.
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
  summary: 'Its config. Specs and support files are written for its bundler, and keep names that it finds.',
  programs: [pathOnlyCommand('cypress')],
  beforeSurvey: (context) =>
    context.tools.filesNamed(/^cypress\.(json|config\.[cm]?[jt]s)$/).forEach((file) => readConfig(file, context)),
};
