// Rehearses programs: each `bin` with `--help`, the start script, GitHub actions and Node bundles.
import fs from 'node:fs';
import path from 'node:path';
import { dangerOf } from '../../integrations/checks/roles.js';
import { scriptCallsOf } from '../../integrations/checks/script-calls.js';
import type { Command } from '../../integrations/types.js';
import { isObject } from '../../support/json-values.js';
import { inFolder } from '../../support/paths.js';
import type { Probe } from '../types.js';
import { fencedProbe, type RehearsalContext } from './context.js';
import type { Package } from '../../model/package.js';

/** The subcommands in a help text, from indented lines such as `build <dir>`, followed by two spaces. */
const helpIn = (output: string): string[] => [
  'prints anything',
  ...[...output.matchAll(/^\s+(?:\S+ )?([a-z][\w:-]*)(?: [<[]\S+)* {2}/gm)].map(
    ([, word]) => `lists ${word} in its help`,
  ),
];

const SHELL_SCRIPT = /^#!.*\b(ba|da|z)?sh\b/;

function commandProbes(context: RehearsalContext): Probe[] {
  const {
    manifest: { bin, name = '' },
    folder,
  } = context.pkg;
  const commands =
    typeof bin === 'string' ? [[name.replace(/.*\//, ''), bin]] : Object.entries(isObject(bin) ? bin : {});
  const isForNode = ([, file]: unknown[]): boolean =>
    !SHELL_SCRIPT.test(context.side.project.files.read(inFolder(folder, String(file))) ?? '');
  return commands.filter(isForNode).map(([command, file]) => {
    const entry = context.side.project.files.absolute(inFolder(folder, String(file)));
    return fencedProbe(context, {
      key: `bin ${command}`,
      label: `${command} --help`,
      args: [entry, '--help'],
      entry,
      read: helpIn,
    });
  });
}

/** The last Node program that a script starts, also through the scripts that it calls. */
function nodeCommandIn(context: RehearsalContext, script: string, depth = 0): Command | undefined {
  const { tools } = context.side;
  const commands = tools.commands.filter(({ by }) => by.file === context.pkg.path && by.scope === script);
  const candidates = commands.flatMap((command) => {
    const called = depth < 4 ? scriptCallsOf(command, tools)?.at(-1) : undefined;
    if (called) return nodeCommandIn(context, called.script, depth + 1) ?? [];
    // `"start": "./bin/start"`, where that file has `exec node index.js`.
    const file = inFolder(command.bases[0], command.programWord.text);
    if (SHELL_SCRIPT.test(tools.files.read(file) ?? ''))
      return tools.commandsOf('node').findLast(({ by }) => by.file === file) ?? [];
    return /^(node|nodemon|tsx|ts-node|babel-node|probot|fastify)$|\.[cm]?js$|^\.\/bin\//.test(command.program)
      ? command
      : [];
  });
  return candidates.findLast((it) => dangerOf(it) !== 'deploys or resets something');
}

/**
 * The command as arguments for Node itself. nodemon, tsx and babel-node would start a child process, which the fence
 * denies.
 */
function argumentsOf({ program, args, bases: [base] }: Command, { runner }: RehearsalContext): string[] {
  const words = args.map(({ text }) => text).filter((it) => !/^(--watch|--inspect|watch$)/.test(it));
  if (program === 'node') return words;
  if (program === 'nodemon') return words.filter((it) => !it.startsWith('-')).slice(-1);
  if (program === 'tsx') return ['--import=tsx', ...words];
  const bin = path.join(runner.root, base, 'node_modules/.bin', program);
  if (program === 'babel-node' && fs.existsSync(bin))
    return [path.join(fs.realpathSync(bin), '../../lib/_babel-node.js'), ...words];
  return [fs.existsSync(bin) ? fs.realpathSync(bin) : program, ...words];
}

function startProbes(context: RehearsalContext): Probe[] {
  const {
    pkg,
    side: { project },
  } = context;
  const command = nodeCommandIn(context, 'start');
  // Without a script, `npm start` runs `node server.js`.
  const isByDefault = pkg.manifest.scripts?.start === undefined && project.files.has(inFolder(pkg.folder, 'server.js'));
  const args = command ? argumentsOf(command, context) : isByDefault ? ['server.js'] : [];
  const folder = command?.bases[0] ?? pkg.folder;
  const entry = args
    .flatMap((it) => (it.startsWith('-') ? [] : (project.resolver.sourceAt(inFolder(folder, it)) ?? [])))
    .at(-1);
  const env = Object.fromEntries(command?.variables.map(({ name, value }) => [name, value.text]) ?? []);
  const label = `the start script${pkg.folder && ` of ${pkg.folder}`}`;
  return args.length > 0
    ? [fencedProbe(context, { key: 'start', label, args, env, folder, entry: entry && project.files.absolute(entry) })]
    : [];
}

/** The `pre`, `main` and `post` programs of a GitHub action, and the package's Node bundles. */
function bundleProbes(context: RehearsalContext): Probe[] {
  const {
    pkg,
    side: { tools, project },
  } = context;
  const actions = tools.filesNamed(/^action\.ya?ml$/).filter((file) => tools.packages.of(file).folder === pkg.folder);
  const ofActions = actions.flatMap((file) =>
    ['pre', 'main', 'post'].flatMap(
      (key) =>
        tools
          .settingsOf(file)
          ?.get('runs', key)
          ?.texts.map((it) => inFolder(path.posix.dirname(file), it)) ?? [],
    ),
  );
  // `dist` may have a package.json that only gives its format.
  const ownerOf = (file: string): Package => {
    const owner = tools.packages.of(file);
    return owner.isFormatMarker ? ownerOf(owner.folder) : owner;
  };
  const bundles = project.outputs.bundles
    .filter((it) => ownerOf(it).folder === pkg.folder)
    .map((it) => it.replace('**/*', 'index'));
  return [...new Set([...ofActions, ...bundles.filter((it) => !it.includes('*'))])].map((file) => {
    const entry = project.files.absolute(file);
    return fencedProbe(context, {
      key: `bundle ${file.replace(/\.\w+$/, '')}`,
      label: `node ${file}`,
      args: [entry],
      entry,
    });
  });
}

export const programProbes = (context: RehearsalContext): Probe[] => [
  ...commandProbes(context),
  ...startProbes(context),
  ...bundleProbes(context),
];
