import { AS_COMMONJS, type Reason } from '../../../../model/claims.js';
import { pathOnlyCommand } from '../../../commands/programs.js';
import type { Integration, ReadContext } from '../../../types.js';
import { bareBuilds, editBareCalls } from './bare-calls.js';
import { foldBaseUrl } from './baseurl/index.js';
import { configContextOf } from './context.js';
import { prepareForTs6 } from './ts6/index.js';
import { updateTsConfigs } from './tsconfig/index.js';

/**
 * Under `"jsx": "react-jsx"`, tsc adds an import of `react/jsx-runtime`. With no extension, Node finds that only
 * through an `exports` map. So where React has none, the `.tsx` files stay CommonJS.
 */
function claimJsxRuntime({ project: { tsconfigs, resolver }, claim }: ReadContext): void {
  for (const config of tsconfigs.all.filter(
    ({ build, options }) => build === 'commonjs' && options.jsx?.startsWith('react-jsx'),
  )) {
    const name = String(config.options.jsxImportSource ?? 'react');
    const files = config
      .sources()
      .filter((path) => path.endsWith('.tsx') && resolver.resolve(path, `${name}/jsx-runtime`).namesFile);
    const because: Reason = {
      code: 'syntax-unsupported',
      details: [`this version of ${name}`, `an import of \`${name}/jsx-runtime\``],
    };
    claim({ tool: 'TypeScript', file: config.path }, files, { ...AS_COMMONJS, because });
  }
}

export const typescript: Integration = {
  name: 'TypeScript',
  source: 'https://www.typescriptlang.org/docs/handbook/modules/reference.html',
  versions: 'up to 7; `nodenext` needs 4.7',
  summary:
    'Sets `module` and the options that go with it in each tsconfig and jsconfig, in the configs that they extend, and in the `tsc` flags of scripts. Avoids syntax that the installed compiler does not accept. See [tsconfig](transforms/tsconfig.md).',
  leftToUser: 'Delete the old build output and build again. Upgrade TypeScript if the report says that it is too old.',
  programs: [pathOnlyCommand('tsc', 'tsgo', 'ttsc', 'tspc', 'lb-tsc', 'tsd')],
  builds: bareBuilds,
  beforeSurvey: claimJsxRuntime,
  withTransforms: editBareCalls,
  afterTransform: {
    'baseurl-to-paths': (context) => foldBaseUrl(configContextOf(context)),
    tsconfig: (context) => updateTsConfigs(configContextOf(context)),
    ts6: (context) => prepareForTs6(configContextOf(context)),
  },
};
