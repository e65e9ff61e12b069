import { looker } from '../../commands/readers.js';
import type { Integration } from '../../types.js';
import { foldBaseUrl } from './baseurl/index.js';
import { configContextOf } from './context.js';
import { prepareForTs6 } from './ts6/index.js';
import { updateTsConfigs } from './tsconfig/index.js';

export const typescript: Integration = {
  name: 'TypeScript',
  source: 'https://www.typescriptlang.org/docs/handbook/modules/reference.html',
  summary:
    'Each tsconfig and jsconfig, with what it extends and what scripts override. New code is limited to what the installed compiler accepts.',
  programs: [looker('tsc', 'tsgo', 'ttsc', 'tspc', 'tsd', 'tslint')],
  editFiles: {
    'baseurl-to-paths': (context) => foldBaseUrl(configContextOf(context)),
    tsconfig: (context) => updateTsConfigs(configContextOf(context)),
    ts6: (context) => prepareForTs6(configContextOf(context)),
  },
};
