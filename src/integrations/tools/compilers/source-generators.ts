// Commands that generate a JavaScript file, such as `peggy -o lib/parser.js`. Converting that file would not last: the
// next run writes it as CommonJS again.
import { posix } from 'node:path';
import { editTo, sliceOf, type Snippet } from '../../../formats/snippet.js';
import type { Alternative } from '../../../model/approach.js';
import type { FileEdit } from '../../../model/changes.js';
import { AS_COMMONJS } from '../../../model/claims.js';
import type { View } from '../../../model/graph.js';
import { gainsType } from '../../../model/plan.js';
import { inFolder } from '../../../support/paths.js';
import { replace } from '../../../text/edits.js';
import { named, parseArguments, valuesOf } from '../../commands/arguments.js';
import { edgesNaming } from '../../generated-files.js';
import { perProject } from '../../toolbox.js';
import type { Command, Integration, OfferContext, Toolbox } from '../../types.js';
import { runCommand } from '../../package-manager.js';
import { becomesNative } from '../../members.js';

/** Each writes CommonJS unless it is told otherwise, and takes any name for its output. */
const GENERATORS = ['pbjs', 'peggy', 'pegjs', 'jison', 'nearleyc', 'ajv', 'handlebars'];
const OUTPUT = /^(-[of]|--(out|output|out-?file))$/;
/** `pbjs -w es6`, `peggy --format es` or `ajv --code-esm`. */
const ASKS_FOR_ESM = /(-w|--wrap|--format)[ =](es6?|esm)\b|--code-esm/;
/** How to import a CommonJS file that has not been generated yet: by its default, since its names are not known. */
const ONE_VALUE: View = { whole: 'default', has: () => false, transpiled: false, json: false };

interface Generated {
  command: Command;
  name: Snippet;
  path: string;
  /** The program is one of `GENERATORS`. Any other command with such an output is only reported. */
  isKnown: boolean;
}

/** `-o lib/parser.js`, or `> lib/parser.js` after the command. */
function outputsOf(command: Command): Snippet[] {
  const { line, end } = command.args.at(-1) ?? command.programWord;
  const redirected = /^\s*>\s*([\w./-]+)/d.exec(line.text.slice(end))?.indices?.[1];
  const given = valuesOf(parseArguments(command.args, { valued: OUTPUT }), OUTPUT);
  return [...given, ...(redirected ? [sliceOf(line, end + redirected[0], end + redirected[1])] : [])];
}

const generatedBy = perProject((tools: Toolbox): Generated[] =>
  tools.commands
    .filter(({ programWord }) => !ASKS_FOR_ESM.test(programWord.line.text))
    .flatMap((command) =>
      outputsOf(command)
        .filter(({ text }) => /\.c?js$/.test(text))
        .map((name) => ({
          command,
          name,
          path: inFolder(command.bases[0], name.text),
          isKnown: GENERATORS.includes(command.program),
        })),
    ),
);

/**
 * esmshift cannot rename a generated file that git ignores. So this writes `.cjs` in the command, in the requires of
 * the file and in the ignore files, and asks the user to generate it again.
 */
function renameIgnored({ command, name, path }: Generated, { plan, tools }: OfferContext): Alternative {
  const inCode = edgesNaming(plan.graph.modules, path).flatMap(
    ({ from, load: { argument, literal, specifier = '' } }): FileEdit[] => {
      const span = { start: argument.start + 1, end: argument.end - 1 };
      return literal ? [{ file: from.path, ...replace(span, specifier.replace(/(\.js)?$/, '.cjs')) }] : [];
    },
  );
  const oldName = new RegExp(`(?<=(^|/)${posix.parse(path).name.replaceAll('.', '\\.')}\\.)js(?=\\r?$)`, 'gm');
  const inIgnoreFiles = tools.filesNamed(/^\.\w+ignore$/).flatMap((file) =>
    [...tools.files.textOf(file).matchAll(oldName)].map(({ index }) => ({
      file,
      start: index,
      end: index,
      text: 'c',
    })),
  );
  const { by, pkg, program } = command;
  const newPath = path.replace(/js$/, 'cjs');
  const script = by.file === pkg.path && by.scope ? runCommand(tools, pkg, by.scope) : undefined;
  const finding = {
    code: 'run-again',
    file: by.file,
    at: by.at,
    details: [program, `\`${newPath}\``],
    command: script,
  } as const;
  const edits = [editTo(name, name.text.replace(/js$/, 'cjs')), ...inCode, ...inIgnoreFiles];
  return { id: `generated:${path}`, smallEdits: [{ edits, finding: { ...finding, details: [...finding.details] } }] };
}

/** Whether the code loads a generated `.js` file that is ignored or missing, in a package that gets `type`. */
const isIgnoredScript = (
  { path, command }: Generated,
  { plan, tools }: Pick<OfferContext, 'plan' | 'tools'>,
): boolean =>
  path.endsWith('.js') &&
  !tools.files.has(path) &&
  gainsType(plan, command.pkg) &&
  edgesNaming(plan.graph.modules, path).length > 0;

export const sourceGenerators: Integration = {
  name: 'pbjs, Peggy and other generators',
  source: 'https://github.com/protobufjs/protobuf.js/tree/master/cli#readme',
  summary:
    'A file that pbjs, Peggy, PEG.js, Jison, nearley, Ajv or Handlebars generates stays CommonJS, and the command is changed to write it as `.cjs`. Any other command that writes a script of the project is only reported.',
  leftToUser:
    'If git ignores the generated file, run its command again. Make a reported command write an ES module or a `.cjs` file.',
  programs: [{ names: GENERATORS, read: () => undefined }],
  beforeSurvey({ tools, refer }) {
    for (const {
      command: { by, bases, program },
      name,
    } of generatedBy(tools).filter(({ isKnown }) => isKnown))
      refer(named(name), {
        by,
        bases,
        usage: { ...AS_COMMONJS, because: { code: 'generator-output', details: [program] } },
      });
  },
  duringSurvey({ tools, modules, amend }) {
    for (const { path } of generatedBy(tools).filter((it) => it.isKnown && it.path.endsWith('.cjs')))
      for (const edge of edgesNaming(modules, path))
        if (edge.target?.kind === 'missing' && edge.load.timing === 'top')
          amend(edge, { provided: { view: ONE_VALUE } });
  },
  afterFirstPlan: (context) =>
    generatedBy(context.tools).flatMap((it) =>
      it.isKnown && isIgnoredScript(it, context) ? renameIgnored(it, context) : [],
    ),
  withTransforms(context) {
    const { tools, plan, project, report } = context;
    for (const it of generatedBy(tools).filter(({ isKnown, path }) => !isKnown && !project.outputs.has(path))) {
      const module = plan.modules.get(it.path);
      const isConverted = module !== undefined && becomesNative(module) && !module.facts.traits.generated;
      const { by, program } = it.command;
      if (isConverted || isIgnoredScript(it, context))
        report({ code: 'generator-writes-commonjs', file: by.file, at: by.at, details: [program, it.path] });
    }
  },
};
