// What runs a package's TypeScript in place once that is ES modules, which ts-node's require hook does not see.
import type { Package } from '../../../model/package.js';
import { isWithin } from '../../../project/node-version.js';
import { isUnder } from '../../../support/paths.js';
import { becomesNative } from '../../members.js';
import type { EditContext } from '../../types.js';

export const isHook = (name: string | undefined): name is string => /^ts-node\/register/.test(name ?? '');

export interface Runtime {
  /** tsx is there, and nothing needs decorator metadata, which it does not emit. */
  usesTsx: boolean;
  /** Some TypeScript stays CommonJS, and only the hook compiles that. */
  keepsHook: boolean;
  /** Node's flags that keep the loader from printing a warning at each start. */
  quiet: string[];
}

/** Undefined where the hook still does it all. */
export function runtimeOf({ plan, tools }: EditContext, pkg: Package): Runtime | undefined {
  const inside =
    pkg.folder === ''
      ? [...plan.modules.values()]
      : [...plan.modules.values()].filter(({ path }) => isUnder(pkg.folder, path));
  const typed = inside.filter((it) => it.typed && !it.declaration && it.host.node);
  if (!typed.some(becomesNative)) return undefined;
  const hasMetadata = typed.some(({ config }) => config?.options.emitDecoratorMetadata);
  const range = plan.packages.get(pkg)?.node.range;
  return {
    usesTsx: !hasMetadata && tools.installed.isDeclared('tsx', pkg) && tools.installed.satisfies('tsx', '>=3.13', pkg),
    keepsHook: typed.some(({ format }) => format === 'commonjs'),
    // DEP0180 is ts-node's own use of `fs.Stats`.
    quiet: isWithin(range, '^20.11.0 || >=21.3.0')
      ? ['--disable-warning=ExperimentalWarning', '--disable-warning=DEP0180']
      : ['--no-warnings'],
  };
}

export const loaderName = (isQuick: boolean): string => `ts-node/esm${isQuick ? '/transpile-only' : ''}`;

/** The flags for Node. Mocha takes `--loader NAME` for a switch and a test file, so each is one word. */
export const flagsOf = ({ usesTsx, quiet }: Runtime, isQuick: boolean): string[] =>
  usesTsx ? ['--import=tsx'] : [...quiet, `--loader=${loaderName(isQuick)}`];
