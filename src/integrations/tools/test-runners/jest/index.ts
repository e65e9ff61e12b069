import type { Integration } from '../../../types.js';
import { offerAlternatives } from './alternatives.js';
import { aliasesOf, readCommand, readConfigs } from './claims.js';
import { addFlags } from './commands.js';
import { NAMES_A_MODULE } from './mocks/calls.js';
import { completeSuites } from './reach.js';
import { updateSettings } from './settings.js';

export const jest: Integration = {
  name: 'Jest',
  source: 'https://jestjs.io/docs/configuration',
  summary:
    'Every config that a script names, with its projects and preset. Suites run as ES modules, with their mocks translated. Those that it compiles stay compiled if they mock modules. See [Jest](recipes/jest.md).',
  programs: [{ names: ['jest', 'jest-cli'], read: readCommand }],
  loaderApis: [{ root: { name: 'jest' }, methods: NAMES_A_MODULE, mockKind: 'mock' }],
  aliases: aliasesOf,
  beforeSurvey: readConfigs,
  afterSurvey: completeSuites,
  afterFirstPlan: offerAlternatives,
  withTransforms: addFlags,
  afterTransform: { 'package-json': updateSettings },
};
