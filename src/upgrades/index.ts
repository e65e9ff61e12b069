import type { Toolbox } from '../integrations/types.js';
import type { Blocker } from '../model/blockers.js';

const CHANGES: [tool: RegExp, change: string][] = [
  [/^(proxyquire|rewire|decache|require\.cache|Sinon)$/, 'replaces it with esmock'],
  [/^(mock-require|mockery)$/, 'replaces it with testdouble'],
  [/^Jest$/, 'raises Jest, or has Babel compile its tests'],
  [/^(tap|AVA|Mocha|ESLint|standard|Prettier|TypeScript|Rollup|webpack|ncc)$/, 'raises it'],
];

/** What `--upgrade` does about a blocker, if it can do anything. */
export function remedyFor({ tool = '' }: Blocker, _tools: Toolbox): string | undefined {
  const change = CHANGES.find(([pattern]) => pattern.test(tool))?.[1];
  return change && `\`--upgrade\` ${change}.`;
}
