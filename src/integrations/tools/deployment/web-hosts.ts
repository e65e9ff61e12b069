// Web servers that start a Node application themselves: IIS through iisnode, and Phusion Passenger.
import { sliceOf, wholeFile } from '../../../formats/snippet.js';
import type { Loads } from '../../../model/claims.js';
import { folderOf } from '../../../support/paths.js';
import { named } from '../../commands/arguments.js';
import type { Integration, ReadContext } from '../../types.js';

/** Both start a script of their own, which requires the application. So nothing in it may have a top-level `await`. */
const REQUIRED_ENTRY: Loads = { kind: 'loads', role: 'entry', how: 'require', takes: 'nothing' };

/** The tool, its settings files, and the line that names the entry, such as `PassengerStartupFile server.js`. */
const SETTINGS: [string, RegExp, RegExp][] = [
  ['iisnode', /^[wW]eb\.config$/, /<add\b(?=[^>]*\bmodules="iisnode")[^>]*\bpath="([^"]+)"/dg],
  ['Passenger', /^\.htaccess$|\.conf$/, /^\s*(?:PassengerStartupFile|passenger_startup_file)\s+"?([^\s";]+)/dgm],
  ['Passenger', /^Passengerfile\.json$/, /"startup_file"\s*:\s*"([^"]+)"/dg],
];

function claimEntries({ tools, refer }: ReadContext): void {
  for (const [tool, name, entry] of SETTINGS)
    for (const file of tools.filesNamed(name)) {
      const whole = wholeFile(file, tools.files.textOf(file));
      const naming = { by: { tool, file }, bases: [folderOf(file), ''], usage: REQUIRED_ENTRY };
      const spans = [...whole.text.matchAll(entry)].map(({ indices }) => indices?.[1]);
      for (const span of spans) if (span) refer(named(sliceOf(whole, ...span)), naming);
      // Passenger starts `app.js` if no file is named.
      const hasDefault = tool === 'Passenger' && spans.length === 0 && /passenger/i.test(file + whole.text);
      if (hasDefault) refer({ text: 'app.js' }, naming);
    }
}

export const webHosts: Integration = {
  name: 'iisnode and Passenger',
  source: 'https://www.phusionpassenger.com/docs/references/config_reference/apache/#passengerstartupfile',
  summary:
    'These load the application with `require`, so the entry that their settings name gets no top-level `await`.',
  beforeSurvey: claimEntries,
  duringSurvey({ modules, claim }) {
    // `if (typeof PhusionPassenger !== 'undefined')` shows that Passenger runs a file, whatever the settings say.
    for (const { path, facts } of modules.values())
      if (facts.freeNames.includes('PhusionPassenger'))
        claim({ tool: 'Passenger', file: path }, [path], REQUIRED_ENTRY);
  },
};
