import { editTo } from '../../formats/snippet.js';
import { parseArguments, valuesOf } from '../commands/arguments.js';
import { referAll } from '../commands/readers.js';
import type { Integration } from '../types.js';
import { runtimeOf } from './ts-node/runtime.js';

const OPTIONS = /^(-d|--dataSource|-f|--config)$/;

export const typeorm: Integration = {
  name: 'TypeORM',
  source: 'https://typeorm.io/docs/advanced-topics/using-cli',
  summary: 'Its launcher for CommonJS gives way to the one for ES modules. An `ormconfig.js` stays CommonJS.',
  configs: [{ name: /^ormconfig\.js$/, package: 'typeorm', findsCjs: '>=0.2.26' }],
  programs: [
    {
      names: ['typeorm', 'typeorm-ts-node-commonjs', 'typeorm-ts-node-esm'],
      runsSources: true,
      read: (command, context) =>
        referAll(
          valuesOf(parseArguments(command.args, { valued: OPTIONS }), OPTIONS),
          { kind: 'loads', role: 'plugin', how: 'import', takes: 'value' },
          command,
          context,
        ),
      edit({ program, programWord, pkg }, context) {
        if (program.endsWith('commonjs') && runtimeOf(context, pkg))
          context.edit(editTo(programWord.value, programWord.text.replace(/commonjs$/, 'esm')));
      },
    },
  ],
};
