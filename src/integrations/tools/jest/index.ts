import type { Integration } from '../../types.js';
import { aliasesOf, readCommand, readConfigs } from './claims.js';
import { addFlags } from './commands.js';
import { NAMES_A_MODULE } from './mocks/calls.js';
import { completeSuites } from './reach.js';
import { updateSettings } from './settings.js';

export const jest: Integration = {
  name: 'Jest',
  source: 'https://jestjs.io/docs/configuration',
  summary:
    'Every config that a script names, with its projects and preset. Suites that it compiles stay compiled; the others run as ES modules, with their mocks translated. See [Jest](recipes/jest.md).',
  programs: [{ names: ['jest', 'jest-cli'], read: readCommand }],
  loaderApis: [{ root: { name: 'jest' }, methods: NAMES_A_MODULE, grip: 'mock' }],
  aliases: aliasesOf,
  read: readConfigs,
  complete: completeSuites,
  editText: addFlags,
  editFiles: { 'package-json': updateSettings },
};
