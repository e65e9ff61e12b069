// Jest's integration. `configs.ts` finds its configs, `mode.ts` decides how their suites will run, `claims.ts` and
// `reach.ts` tell the planner what that needs, and `commands.ts`, `settings.ts` and `mocks/` make the edits.
import type { Integration } from '../../../types.js';
import { offerAlternatives } from './alternatives.js';
import { aliasesOf, readCommand, readConfigs } from './claims.js';
import { addFlags } from './commands.js';
import { NAMES_A_MODULE } from './mocks/calls.js';
import { planSuites } from './reach.js';
import { updateSettings } from './settings.js';

export const jest: Integration = {
  name: 'Jest',
  source: 'https://jestjs.io/docs/configuration',
  versions: '24 to 30',
  summary:
    'Reads every config that a script names, with its projects and preset. From Jest 26, suites run as ES modules: scripts get `--experimental-vm-modules`, and from 27.1.1 mocks are rewritten. Suites that ts-jest, Babel or swc compiles stay compiled if any of them needs that, as one that mocks a module does (see [Jest](recipes/jest.md)).',
  leftToUser:
    'If Jest keeps files CommonJS, run `--upgrade`, which raises it to 29 or has Babel compile for the tests. Compiled suites load an ESM-only package only after `--bump` or `--runner vitest`. If no script starts Jest, pass the flag yourself.',
  programs: [{ names: ['jest', 'jest-cli'], read: readCommand }],
  loaderApis: [{ root: { name: 'jest' }, methods: NAMES_A_MODULE, mockKind: 'mock' }],
  aliases: aliasesOf,
  beforeSurvey: readConfigs,
  afterSurvey: planSuites,
  afterFirstPlan: offerAlternatives,
  withTransforms: addFlags,
  afterTransform: { 'package-json': updateSettings },
};
