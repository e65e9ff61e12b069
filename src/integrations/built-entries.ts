import type { Package } from '../model/package.js';
import { stringsIn } from '../support/json-values.js';
import { inFolder } from '../support/paths.js';
import { commandsIn } from './members.js';
import type { Toolbox } from './types.js';

/** Where builds usually write. `.webpack` and `.vite` are Electron Forge's, `.output` is Nuxt's. */
const BUILD_FOLDER = /^(dist|build|lib|out|cjs|\.webpack|\.vite|\.output)\//;
const STARTERS = ['node', 'nodemon', 'pm2', 'pm2-runtime', 'electron'];

/**
 * The entry points of a package that look like build output: `"main": "dist/index.js"`, or `node build/server` in a
 * script. Names such as `.cjs` are left out, because the package's `type` does not decide their format.
 */
export function builtEntriesOf(tools: Toolbox, pkg: Package): string[] {
  const { main, exports, bin } = pkg.manifest;
  const started = commandsIn(tools, pkg).flatMap(({ args, program, by }) =>
    STARTERS.includes(program) && by.file === pkg.path ? args.map(({ text }) => text) : [],
  );
  return [...stringsIn([main, exports, bin]).map(([, text]) => text), ...started]
    .map((text) => inFolder(text))
    .filter((entry) => BUILD_FOLDER.test(`${entry}/`) && !/\.([cm]js|json|ts)$|\*/.test(entry));
}
