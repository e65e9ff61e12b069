import { sliceOf, wholeFile } from '../../../formats/snippet.js';
import type { Loads } from '../../../model/claims.js';
import { folderOf } from '../../../support/paths.js';
import { named } from '../../commands/arguments.js';
import type { Integration, ReadContext } from '../../types.js';

/** They start a script of their own, which requires the application. So nothing in it may have a top-level `await`. */
const HOSTED: Loads = { kind: 'loads', role: 'entry', how: 'require', takes: 'nothing' };

/** The tool, its settings files, and the line that names the entry. */
const SETTINGS: [string, RegExp, RegExp][] = [
  ['iisnode', /^[wW]eb\.config$/, /<add\b(?=[^>]*\bmodules="iisnode")[^>]*\bpath="([^"]+)"/dg],
  ['Passenger', /^\.htaccess$|\.conf$/, /^\s*(?:PassengerStartupFile|passenger_startup_file)\s+"?([^\s";]+)/dgm],
  ['Passenger', /^Passengerfile\.json$/, /"startup_file"\s*:\s*"([^"]+)"/dg],
];

function read({ tools, refer }: ReadContext): void {
  for (const [tool, name, entry] of SETTINGS)
    for (const file of tools.filesNamed(name)) {
      const whole = wholeFile(file, tools.files.textOf(file));
      const naming = { by: { tool, file }, bases: [folderOf(file), ''], usage: HOSTED };
      const spans = [...whole.text.matchAll(entry)].map(({ indices }) => indices?.[1]);
      for (const span of spans) if (span) refer(named(sliceOf(whole, ...span)), naming);
      const hasDefault = tool === 'Passenger' && spans.length === 0 && /passenger/i.test(file + whole.text);
      if (hasDefault) refer({ text: 'app.js' }, naming);
    }
}

export const webHosts: Integration = {
  name: 'iisnode and Passenger',
  source: 'https://www.phusionpassenger.com/docs/references/config_reference/apache/#passengerstartupfile',
  summary: 'They require the entry that their settings name, so it gets no top-level `await`.',
  beforeSurvey: read,
  duringSurvey({ modules, claim }) {
    for (const { path, facts } of modules.values())
      if (facts.freeNames.includes('PhusionPassenger')) claim({ tool: 'Passenger', file: path }, [path], HOSTED);
  },
};
