import { codeFrame } from '../frame.js';
import { Lines } from '../lines.js';
import type { Outcome } from '../outcome.js';
import type { Diagnostic } from '../types.js';
import { locationOf, nameOf, whatChanged } from '../words.js';
import { diff } from './diff.js';
import type { Entry } from './entries.js';
import { markup, prose, type Markup } from './markup.js';

/**
 * The list of files, and the pane that shows one file's diagnostics and diff. Each file's page stays in a `<template>`
 * until it is opened, so thousands of diffs cost no layout.
 */
export function fileBrowser(entries: Entry[], outcome: Outcome): Markup {
  const ids = new Map(entries.filter((entry) => entry.diagnostics.length > 0).map(({ file, id }) => [file.path, id]));
  return markup`<div id="files">
    <section>
      <h2>Files <small id="count" role="status"></small></h2>
      ${filters()}
      <nav id="list" aria-label="Files">${entries.map(listRow)}</nav>
    </section>
    <section id="detail" tabindex="0" aria-label="The chosen file"><p class="muted">There are no files.</p></section>
  </div>
  ${entries.map((entry) => markup`<template id="page-${entry.id}">${filePage(entry, outcome, ids)}</template>`)}`;
}

const filters = (): Markup => markup`<div class="filters">
  <input id="filter" type="search" placeholder="Path or code (press /)" aria-label="Filter by path or code">
  <select id="rung" aria-label="Filter by rung">
    <option value="">All rungs</option><option value="1">Plain ESM</option><option value="2">Bridged</option>
    <option value="3">CommonJS</option><option value="0">Not a module</option>
  </select>
  <button id="clear" hidden>Clear</button>
</div>`;

function listRow({ id, file, rung, rungName, diagnostics, causes }: Entry): Markup {
  const codes = [...new Set(diagnostics.map(({ code }) => code))];
  const search = [nameOf(file), ...codes, ...file.transforms].join(' ').toLowerCase();
  const hasError = diagnostics.some(({ severity }) => severity === 'error');
  return markup`<a href="#${id}" tabindex="-1" data-file="${file.path}" data-rung="${rung}" data-causes="${causes.join(' ')}" data-search="${search}">
    <i class="r${rung}" role="img" aria-label="${rungName}"></i><span>${file.path}</span>
    ${diagnostics.length > 0 && markup`<small class="${hasError && 'error'}" title="Diagnostics">${diagnostics.length}</small>`}
  </a>`;
}

function filePage(entry: Entry, outcome: Outcome, ids: Map<string, string>): Markup {
  const { file, rung, rungName, diagnostics, change } = entry;
  const text = diagnostics.length > 0 ? outcome.originalText(file.path) : undefined;
  const lines = text === undefined ? undefined : new Lines(text);
  const causeOf = ({ cause }: Diagnostic): Markup | false =>
    cause !== undefined && causeLink(outcome.report.diagnostics[cause]!, ids);
  return markup`<h2>${nameOf(file)}</h2>
    <p class="muted"><i class="r${rung}"></i>${rungName} · ${change ? whatChanged(file) : 'unchanged'}</p>
    ${diagnostics.map((diagnostic) => reason(diagnostic, lines ? codeFrame(lines, diagnostic) : [], causeOf(diagnostic)))}
    ${change && diff(change)}`;
}

const reason = (diagnostic: Diagnostic, frame: string[], cause: Markup | false): Markup =>
  markup`<article class="${diagnostic.severity}">
    <h3>${prose(diagnostic.title)} <small>${diagnostic.severity} · ${diagnostic.code} · ${locationOf(diagnostic)}</small></h3>
    ${frame.length > 0 && markup`<pre>${frame.join('\n')}</pre>`}
    <p>${prose(diagnostic.reason)}</p>
    <p><b>Fix:</b> ${prose(diagnostic.fix)}</p>
    ${cause}
  </article>`;

const causeLink = (cause: Diagnostic, ids: Map<string, string>): Markup =>
  markup`<p><b>Caused by</b> <a href="#${ids.get(cause.file)}">${locationOf(cause)}</a>: ${prose(cause.title)}</p>`;
