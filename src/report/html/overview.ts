// The sections of the HTML report that are about the whole project.
import path from 'node:path';
import { groupBy } from '../../support/collections.js';
import type { Report, RootCause, Todo } from '../types.js';
import { headline, locationOf, plural, RUNG_NAMES, verdictLines } from '../words.js';
import type { Entry } from './entries.js';
import { markup, type Markup, prose } from './markup.js';
import { upgradeLines, checkRows, CHECK_HEADINGS } from '../checks.js';

const TOP_CAUSES = 5;

export function summary(report: Report, project: string): Markup {
  const { esm, bridged, commonjs, errors, warnings } = report.counts;
  const total = esm + bridged + commonjs;
  const rungs = [
    [1, esm],
    [2, bridged],
    [3, commonjs],
  ] as const;
  const [share, ...blockers] = verdictLines(report);
  const problems = [errors > 0 && plural(errors, 'error'), warnings > 0 && plural(warnings, 'warning')];
  return markup`<header>
    <p class="muted">esmshift report for <b>${project}</b></p>
    <h1>${share ?? (total > 0 ? `${Math.floor((100 * esm) / total)}% plain ESM` : headline(report))}</h1>
    ${blockers.map((it) => markup`<p>${prose(it)}</p>`)}
    <p class="muted">${[plural(total, 'module'), headline(report), ...problems].filter(Boolean).join(' · ')}</p>
    <div class="bar" aria-hidden="true">
      ${rungs.map(([rung, count]) => count > 0 && markup`<span class="r${rung}" style="flex:${count}"></span>`)}
    </div>
    <ul class="legend">
      ${rungs.map(([rung, count]) => markup`<li><i class="r${rung}"></i><b>${count}</b> ${RUNG_NAMES[rung]}</li>`)}
      <li><i class="r0"></i>not a module</li>
    </ul>
  </header>`;
}

export function rootCauses(report: Report): Markup {
  const rows = report.rootCauses.map((cause, rank) => causeRow(cause, rank, report));
  const rest = rows.slice(TOP_CAUSES);
  return markup`<section id="causes">
    <h2>What holds the rest back</h2>
    ${rows.length === 0 ? markup`<p class="muted">No file needed a bridge or had to stay CommonJS.</p>` : rows.slice(0, TOP_CAUSES)}
    ${rest.length > 0 && markup`<details><summary>${plural(rest.length, 'more cause')}</summary><div class="scroll">${rest}</div></details>`}
  </section>`;
}

function causeRow({ diagnostic, files }: RootCause, rank: number, report: Report): Markup {
  const cause = report.diagnostics[diagnostic]!;
  const share = Math.round((100 * files.length) / report.rootCauses[0]!.files.length);
  return markup`<button class="cause" data-cause="${rank}" data-file="${cause.file}" aria-pressed="false">
    <span class="held"><b>${plural(files.length, 'file')}</b><span style="width:${share}%"></span></span>
    <span>${prose(cause.title)}<small>${locationOf(cause)}</small></span>
  </button>`;
}

export function projectMap(entries: Entry[]): Markup {
  // Largest first, so that tiles of like height share a row.
  const folders = [...groupBy(entries, ({ file }) => path.posix.dirname(file.path))].sort(
    (a, b) => b[1].length - a[1].length,
  );
  return markup`<section>
    <h2>Map <small>one square for each file</small></h2>
    <div id="map" class="scroll">${folders.map(([folder, own]) => folderTile(folder, own))}</div>
  </section>`;
}

function folderTile(folder: string, entries: Entry[]): Markup {
  const columns = Math.max(8, Math.ceil(Math.sqrt(entries.length * 4)));
  const cell = ({ id, rung, rungName, file }: Entry): Markup =>
    markup`<a href="#${id}" class="r${rung}" tabindex="-1" title="${file.path}: ${rungName}"></a>`;
  return markup`<div class="folder" style="--columns:${columns}" role="group" aria-label="${folder}/">
    <small title="${folder}/"><bdi>${folder}/</bdi></small><div>${entries.map(cell)}</div>
  </div>`;
}

export const nextSteps = ({ nextSteps }: Report): Markup | false =>
  nextSteps.length > 0 &&
  markup`<section><h2>Next steps</h2><ul>${nextSteps.map((step) => markup`<li>${prose(step)}</li>`)}</ul></section>`;

export function verification(report: Report): Markup {
  const [upgrades, rows] = [upgradeLines(report), checkRows(report)];
  const row = (cells: string[]): Markup => markup`<tr>${cells.map((it) => markup`<td>${it}</td>`)}</tr>`;
  const heading = markup`<tr>${CHECK_HEADINGS.map((it) => markup`<th align="left">${it}</th>`)}</tr>`;
  return markup`${upgrades.length > 0 && markup`<section><h2>Changes of tool</h2><ul>${upgrades.map((it) => markup`<li>${prose(it)}</li>`)}</ul></section>`}
    ${rows.length > 0 && markup`<section><h2>Verification</h2><table cellpadding="6">${heading}${rows.map(row)}</table></section>`}`;
}

const todoItem = ({ file, text, command }: Todo): Markup =>
  markup`<li><b>${file}</b>: ${prose(text)}${command !== undefined && markup` Run <code>${command}</code>.`}</li>`;

export const todo = (report: Report): Markup | false =>
  report.todo.length > 0 &&
  markup`<section id="todo"><h2>Before you merge</h2><ul>${report.todo.map(todoItem)}</ul></section>`;
