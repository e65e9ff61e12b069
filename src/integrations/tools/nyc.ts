import { launcher, valued } from '../commands/readers.js';
import type { Integration } from '../types.js';

const OPTIONS = valued(
  '-[rnxeit]',
  '--(reporter|include|exclude|extension|require|temp-dir(ectory)?|reports?-dir|lines|functions|branches|statements|nycrc-path|config|cwd|src)',
);

export const nyc: Integration = {
  name: 'nyc',
  source: 'https://github.com/istanbuljs/nyc/issues/1287',
  summary: 'It counts nothing in an ES module, which the report says.',
  configs: [{ name: /^nyc\.config\.js$/, package: 'nyc', findsCjs: true }],
  programs: [
    launcher(['nyc', 'c8'], OPTIONS),
    { names: ['istanbul'], launches: ({ args }) => [{ words: args.slice(1).filter(({ text }) => text !== '--') }] },
  ],
  editText({ tools, plan, report }) {
    for (const { pkg } of tools.commandsOf('nyc', 'istanbul'))
      if (plan.packages.get(pkg)?.mode === 'type') report({ code: 'coverage-tool', file: pkg.path });
  },
};
