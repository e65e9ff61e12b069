import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Outcome } from '../outcome.js';
import { toEntries } from './entries.js';
import { fileBrowser } from './files.js';
import { markup, Markup } from './markup.js';
import { nextSteps, projectMap, rootCauses, summary, todo, verification } from './overview.js';
import { script } from './script.js';
import { style } from './style.js';

/** `--reporter html`: one self-contained page. It makes no request, and runs no script but its own. */
export function html(outcome: Outcome): string {
  const { report } = outcome;
  const project = path.basename(outcome.root);
  const entries = toEntries(outcome);
  const scriptHash = createHash('sha256').update(script).digest('base64');
  const page = markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${project}: esmshift report</title>
      <style>${new Markup(style)}</style>
    </head>
    <body>
      ${summary(report, project)}
      <main>
        ${todo(report)}${verification(report)}
        <div id="overview">${rootCauses(report)}${projectMap(entries)}</div>
        ${fileBrowser(entries, outcome)}
        ${nextSteps(report)}
      </main>
      <script type="module">${new Markup(script)}</script>
    </body>
    </html>`;
  return `${page.source}\n`;
}
