import { instructionsIn, type Instruction } from '../../formats/dockerfile.js';
import { joined } from '../../formats/snippet.js';
import type { CommandLine, Integration } from '../types.js';

function lineOf({ keyword, rest, items: [first, ...others] }: Instruction): CommandLine {
  if (!first) return { line: rest, scope: keyword, shell: 'posix' };
  const script = /sh$/.test(first.text) && others[0]?.text === '-c' ? others[1] : undefined;
  return { line: script ?? joined(first, others), scope: keyword, shell: script ? 'posix' : 'none' };
}

export const docker: Integration = {
  name: 'Docker',
  source: 'https://docs.docker.com/reference/dockerfile/',
  summary: 'The commands of a Dockerfile.',
  commandLines: ({ filesNamed, files }) =>
    filesNamed(/^Dockerfile([.-].*)?$|\.[Dd]ockerfile$/).flatMap((file) =>
      instructionsIn(file, files.textOf(file))
        .filter(({ keyword }) => /^(CMD|ENTRYPOINT|RUN)$/.test(keyword))
        .map(lineOf),
    ),
};
