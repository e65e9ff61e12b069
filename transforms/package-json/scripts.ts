import { posix } from 'node:path';
import type { Module, PackagePlan } from '../../src/plan/index.js';
import { inFolder } from '../../src/support/paths.js';
import type { Package } from '../../src/project/packages.js';
import { commandsOf, programOf, type Word } from '../../src/project/shell.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { insert, remove, replace } from '../../src/text/edits.js';
import type { Edit } from '../../src/model/text.js';
import { ALIAS_HOOKS } from '../../src/project/tools/records.js';

const VM_MODULES = '--experimental-vm-modules';
const TS_NODE_FLAGS_WITH_VALUE = /^(-P|--project)$/;

/** What a package's commands must know of the migration. */
export interface ScriptNeeds {
  jestEsm: boolean;
  typeScriptEsm: boolean;
  aliasesResolved: boolean;
}

export function needsOf(modules: Module[], plan: PackagePlan): ScriptNeeds {
  const open = modules.filter(({ status }) => status === 'open');
  const converted = open.filter(({ format, origin }) => format === 'esm' && origin !== 'native');
  return {
    jestEsm: plan.jest !== 'compiled' && converted.some(({ host }) => host.jest),
    typeScriptEsm: converted.some(({ typed, declaration, host }) => typed && !declaration && host.node),
    aliasesResolved:
      open.some(({ edges }) => edges.some(({ unaliased }) => unaliased)) &&
      modules.every(({ edges }) => edges.every((it) => !it.target?.alias || it.unaliased)),
  };
}

/** Changes the commands whose way of loading code no longer works, or is no longer needed. */
export function commandEdits(context: ProjectContext, pkg: Package, script: string, needs: ScriptNeeds): Edit[] {
  return commandsOf(script).flatMap((words) => [
    ...(needs.jestEsm && !script.includes(VM_MODULES) ? jestEdits(context, pkg, words) : []),
    ...(needs.typeScriptEsm ? tsNodeEdits(words) : []),
    ...(needs.aliasesResolved ? aliasHookEdits(words) : []),
  ]);
}

function jestEdits({ project }: ProjectContext, pkg: Package, words: Word[]): Edit[] {
  const jest = words.find((word) => programOf(word) === 'jest');
  const [first] = words;
  if (!jest || !first) return [];
  if (first.text === 'node') return [insert(first.end, ` ${VM_MODULES}`)];
  // The path works in every shell, but only where the package has its own copy of Jest.
  const entry = 'node_modules/jest/bin/jest.js';
  const isCommand = words.slice(0, words.indexOf(jest)).every(({ text }) => text.includes('=') || text === 'cross-env');
  if (isCommand && project.files.read(inFolder(pkg.folder, entry)) !== undefined)
    return [replace(jest, `node ${VM_MODULES} ${entry}`)];
  const options = words.find(({ text }) => text.startsWith('NODE_OPTIONS='));
  if (options) return [replace(options, `NODE_OPTIONS="${options.text.slice('NODE_OPTIONS='.length)} ${VM_MODULES}"`)];
  return [
    insert(first.text === 'cross-env' ? (words[1]?.start ?? first.end) : first.start, `NODE_OPTIONS=${VM_MODULES} `),
  ];
}

/** The span of `-r name` or `--require=name`, with the space before it. */
function preloads(words: Word[], pattern: RegExp): (Edit & { name: string })[] {
  return words.flatMap((word, index) => {
    const isSeparate = /^(-r|--require)$/.test(words[index - 1]?.text ?? '');
    const name = isSeparate ? word.text : /^--require=(.*)/.exec(word.text)?.[1];
    const before = words[index - (isSeparate ? 2 : 1)];
    return name && before && pattern.test(name) ? [{ ...remove({ start: before.end, end: word.end }), name }] : [];
  });
}

/** ts-node's require hook does not see ES modules; its loader does. */
function tsNodeEdits(words: Word[]): Edit[] {
  const loader = (isQuick: boolean): string => `--loader ts-node/esm${isQuick ? '/transpile-only' : ''}`;
  const hooks = preloads(words, /^ts-node\/register/).map((edit) =>
    replace(edit, ` ${loader(edit.name.endsWith('transpile-only'))}`),
  );
  const index = words.findIndex((word) => posix.basename(word.text) === 'ts-node');
  const command = words[index];
  if (!command || words.some(({ text }) => text === '--esm')) return hooks;
  const script = words.findIndex(
    ({ text }, at) =>
      at > index && !text.startsWith('-') && !/^(-P|--project|-r|--require)$/.test(words[at - 1]?.text ?? ''),
  );
  const flags = words.slice(index + 1, script === -1 ? undefined : script);
  const variables: string[] = [];
  const dropped = flags.flatMap((word, at) => {
    const isProject = TS_NODE_FLAGS_WITH_VALUE.test(word.text);
    if (isProject) variables.push(`TS_NODE_PROJECT=${flags[at + 1]?.text} `);
    if (word.text === '--files') variables.push('TS_NODE_FILES=true ');
    const span = { start: (flags[at - 1] ?? command).end, end: (isProject ? flags[at + 1] : word)?.end ?? word.end };
    return isProject || /^(-T|--transpile-only|--files)$/.test(word.text) ? [remove(span)] : [];
  });
  const isQuick = flags.some(({ text }) => text === '-T' || text === '--transpile-only');
  const start = words[index - 1]?.text === 'npx' ? (words[index - 1]?.start ?? 0) : command.start;
  return [replace({ start, end: command.end }, `${variables.join('')}node ${loader(isQuick)}`), ...dropped];
}

function aliasHookEdits(words: Word[]): Edit[] {
  const variables = words.flatMap((word, index) => {
    const next = words[index + 1];
    return next && /^(NODE_PATH|TS_NODE_BASEURL)=/.test(word.text)
      ? [remove({ start: word.start, end: next.start })]
      : [];
  });
  return [...variables, ...preloads(words, ALIAS_HOOKS)];
}
