// Docker and Compose: finds the commands that they run, the files that they name, and the Node version of each image.
import { posix } from 'node:path';
import { type Instruction, instructionsIn } from '../../../formats/dockerfile.js';
import { wordsIn } from '../../../formats/shell.js';
import { joined, sliceOf, type Snippet } from '../../../formats/snippet.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { named } from '../../commands/arguments.js';
import { pinNode, pinSetting, valuesUnder } from '../../pins.js';
import { perProject } from '../../toolbox.js';
import type { CommandLine, FileFinder, Integration, ReadContext } from '../../types.js';
import { NOTHING_INSIDE } from '../../unknown.js';

const dockerfilesOf = perProject(({ filesNamed, files }: FileFinder): [file: string, stages: Instruction[][]][] =>
  filesNamed(/^(Docker|Container)file([.-].*)?$|\.[Dd]ockerfile$/).map((file) => {
    const stages: Instruction[][] = [[]];
    for (const it of instructionsIn(file, files.textOf(file))) {
      if (it.keyword === 'FROM') stages.push([]);
      stages.at(-1)?.push(it);
    }
    return [file, stages];
  }),
);

const composeFilesOf = ({ filesNamed }: FileFinder): string[] => filesNamed(/^(docker-)?compose([.-][\w.-]+)?\.ya?ml$/);

const wordsOf = ({ rest, items }: Instruction): Snippet[] =>
  items.length > 0 ? items : wordsIn(rest).map(({ value }) => value);

/** The command in `CMD node a.js`, `CMD ["node", "a.js"]` or `CMD ["sh", "-c", "node a.js"]`. */
function lineOf({ keyword, rest, items: [first, ...others] }: Instruction): CommandLine {
  if (!first) return { line: rest, scope: keyword, shell: 'posix' };
  const script = /sh$/.test(first.text) && others[0]?.text === '-c' ? others[1] : undefined;
  return { line: script ?? joined(first, others), scope: keyword, shell: script ? 'posix' : 'none' };
}

/** Follows `COPY` and `WORKDIR`, to know in which folder of the project each command starts. */
function linesIn(file: string, stage: Instruction[], { files, packages }: FileFinder): CommandLine[] {
  const copies: [from: string, to: string][] = [];
  let workdir = '/';
  return stage.flatMap((instruction) => {
    const words = /^(WORKDIR|COPY|ADD)$/.test(instruction.keyword) ? wordsOf(instruction).map(({ text }) => text) : [];
    const to = posix.resolve(workdir, words.pop() ?? '.');
    if (instruction.keyword === 'WORKDIR') workdir = to;
    for (const word of words)
      for (const from of [packages.of(file).folder, '']
        .map((base) => inFolder(base, word))
        .filter((it) => files.isFolder(it))
        .slice(0, 1))
        copies.push([from, to]);
    const [from, at] = copies.findLast(([, it]) => `${workdir}/`.startsWith(it.replace(/\/?$/, '/'))) ?? [];
    const folder = from === undefined ? undefined : inFolder(from, posix.relative(at ?? '/', workdir));
    return /^(CMD|ENTRYPOINT|RUN)$/.test(instruction.keyword)
      ? { ...lineOf(instruction), folder: folder && files.isFolder(folder) ? folder : undefined }
      : [];
  });
}

/** The `command` and `entrypoint` of each service. They are taken to start in its build context. */
function composeLines(file: string, tools: FileFinder): CommandLine[] {
  return [...(tools.settingsOf(file)?.get('services')?.entries ?? [])].flatMap(([scope, service]) => {
    const context = (service.get('build', 'context') ?? service.get('build'))?.text;
    const folder = context === undefined ? undefined : inFolder(folderOf(file), context);
    return ['command', 'entrypoint'].flatMap((key): CommandLine[] => {
      const [first, ...rest] = service.get(key)?.items.flatMap(({ snippet }) => snippet ?? []) ?? [];
      if (!first) return [];
      const gap = rest[0] && tools.files.textOf(file).slice(first.offsetOf(first.text.length), rest[0].offsetOf(0));
      const script = /sh$/.test(first.text) && rest[0]?.text === '-c' ? rest[1] : undefined;
      return [
        { line: script ?? (gap ? joined(first, rest, gap) : first), scope, folder, shell: script ? 'posix' : 'none' },
      ];
    });
  });
}

function readDockerfile(file: string, stages: Instruction[][], context: ReadContext): void {
  const all = stages.flat();
  // `ARG NODE_VERSION=18`, for `FROM node:${NODE_VERSION}`.
  const variables = new Map(
    all.flatMap(({ keyword, rest }) =>
      keyword === 'ARG' ? [rest.text.replace(/["']/g, '').split('=', 2) as [string, string]] : [],
    ),
  );
  const copied = (stage: Instruction[]): Snippet[] =>
    stage.filter(({ keyword }) => /^(COPY|ADD)$/.test(keyword)).flatMap(wordsOf);
  // `COPY server.js ./` follows a rename. `listedIn` says that a new file beside it would not be copied.
  for (const word of copied(all))
    context.refer(named(word), {
      by: { tool: 'Docker', file },
      bases: [context.tools.packages.of(file).folder, ''],
      inFolder: NOTHING_INSIDE,
      isExact: true,
      usage: { kind: 'names', needs: 'edit', listedIn: folderOf(word.text), skipsOthers: true },
    });
  for (const stage of stages) {
    const [from] = stage;
    const image =
      from?.keyword === 'FROM'
        ? from.rest.text.replace(/\$\{?(\w+)\}?/g, (_, name: string) => variables.get(name) ?? '')
        : '';
    // `COPY package*.json ./`, `COPY . .` or `COPY --from=build /app .` brings package.json, and so its `type`.
    const hasManifest = stage.some(
      (it) =>
        /^(COPY|ADD)$/.test(it.keyword) &&
        wordsOf(it)
          .slice(0, -1)
          .some(({ text }) => /package|\*|(^|\/)(\.|app|src\/app)\/?$/.test(text)),
    );
    const lacksManifest = !hasManifest && stage === stages.at(-1) && copied(stage).length > 0;
    if (from && /(^|\/)node(js)?[:\d]/.test(image))
      pinNode(context, { tool: 'Docker', file, at: from.rest.offsetOf(0) }, image, { lacksManifest });
  }
}

/**
 * Makes both sides of a volume such as `./jest.config.js:/app/jest.config.js` follow a rename. In an image built from
 * the project, it only replaces the same file, so it does not count as loading that file.
 */
function readVolumes(file: string, { tools, refer }: ReadContext): void {
  const services = [...(tools.settingsOf(file)?.get('services')?.entries.values() ?? [])];
  for (const { snippet } of services.flatMap((it) => (it.get('build') && it.get('volumes')?.items) ?? [])) {
    const [, source = '', name = '', target = ''] = /^(\.\/([^:]+)):([^:]+)/.exec(snippet?.text ?? '') ?? [];
    if (!snippet || !target.endsWith(`/${name}`)) continue;
    const naming = { by: { tool: 'Compose', file }, bases: [folderOf(file)], inFolder: NOTHING_INSIDE, isExact: true };
    const end = source.length + 1 + target.length;
    for (const part of [sliceOf(snippet, 0, source.length), sliceOf(snippet, end - name.length, end)])
      refer(named(part), naming);
  }
}

export const docker: Integration = {
  name: 'Docker and Compose',
  source: 'https://docs.docker.com/reference/dockerfile/',
  summary:
    'Commands in a Dockerfile (read from its `WORKDIR`) and in Compose services are updated as package.json scripts are. Paths in `COPY` and in volumes follow renamed files.',
  leftToUser: 'Raise the Node image if it is reported as too old.',
  commandLines: (tools) => [
    ...dockerfilesOf(tools).flatMap(([file, stages]) => stages.flatMap((stage) => linesIn(file, stage, tools))),
    ...composeFilesOf(tools).flatMap((file) => composeLines(file, tools)),
  ],
  beforeSurvey(context) {
    for (const [file, stages] of dockerfilesOf(context.tools)) readDockerfile(file, stages, context);
    for (const file of composeFilesOf(context.tools)) readVolumes(file, context);
    for (const image of composeFilesOf(context.tools).flatMap((file) =>
      valuesUnder(context.tools.settingsOf(file), /^image$/),
    ))
      if (image.text?.startsWith('node:')) pinSetting(context, 'Compose', image);
  },
};
