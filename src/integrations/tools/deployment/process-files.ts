// Finds the commands in Procfiles and systemd units.
import { sliceOf, wholeFile } from '../../../formats/snippet.js';
import type { CommandLine, FileFinder, Integration } from '../../types.js';

/** Both formats are lines of a name and a command: `web: node server.js`, or `ExecStart=/usr/bin/node server.js`. */
function linesOf(tools: FileFinder, name: RegExp, entry: RegExp, shell: CommandLine['shell']): CommandLine[] {
  return tools.filesNamed(name).flatMap((file) => {
    const whole = wholeFile(file, tools.files.textOf(file));
    return [...whole.text.matchAll(entry)].flatMap(({ 1: scope, indices }) =>
      indices?.[2] ? { line: sliceOf(whole, ...indices[2]), scope, shell } : [],
    );
  });
}

export const processFiles: Integration = {
  name: 'Procfile and systemd',
  source: 'https://devcenter.heroku.com/articles/procfile',
  summary: 'Commands in a Procfile or a `.service` unit are updated as package.json scripts are.',
  commandLines: (tools) => [
    ...linesOf(tools, /^Procfile(\..*)?$/, /^([\w-]+):\s*(.*)/dgm, 'posix'),
    ...linesOf(tools, /\.service$/, /^(Exec\w+)=[-@+!]*(.*)/dgm, 'none'),
  ],
};
