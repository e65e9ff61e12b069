// Writes docs/diagnostics.md from the built catalog: npm run build && node scripts/diagnostics-doc.js
import fs from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { messages } from '../dist/src/model/diagnostics/catalog.js';
import { withPlaceholders } from '../dist/src/report/wording.js';

export const PAGE = path.join(import.meta.dirname, '../docs/diagnostics.md');

const INTRODUCTION = `# Diagnostics

<!-- Generated from src/model/diagnostics/ by scripts/diagnostics-doc.js. -->

Every diagnostic has a stable code. \`esmshift explain <code>\` prints its entry from this page.

| Severity | Meaning |
| --- | --- |
| error | The command exits 1. |
| step-down | A site got a \`createRequire\` bridge, or a file stays CommonJS. It works as before. |
| warning | Something to check. |
| note | Something to know. |`;

/** Outside code spans, a placeholder would be taken for an HTML tag and a glob for emphasis. */
const prose = (text) => text.replace(/(`[^`]+`)|[<*_]/g, (match, span) => span ?? `\\${match}`);

function fenced(code) {
  const fence = '`'.repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return `${fence}\n${code.trimEnd()}\n${fence}`;
}

const indexRow = ([code, { severity, title }]) =>
  `| [\`${code}\`](#${code.toLowerCase()}) | ${severity} | ${prose(title).replaceAll('|', '\\|')} |`;

const entry = ([code, { severity, title, reason, fix, example }]) =>
  [
    `## ${code}`,
    `**${prose(title)}** (${severity})`,
    prose(reason),
    `Fix: ${prose(fix)}`,
    `Before:\n\n${fenced(example.before)}`,
    `After:\n\n${fenced(example.after)}`,
  ].join('\n\n');

/** Formatted, so that the page also passes the lint. */
export async function renderPage(catalog = messages) {
  const entries = Object.keys(catalog)
    .sort()
    .map((code) => [code, withPlaceholders(catalog[code])]);
  const index = ['| Code | Severity | Title |', '| --- | --- | --- |', ...entries.map(indexRow)].join('\n');
  const page = [INTRODUCTION, index, ...entries.map(entry)].join('\n\n');
  return format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE });
}

export const isCurrent = async (page = PAGE) =>
  fs.existsSync(page) && fs.readFileSync(page, 'utf8') === (await renderPage());

if (process.argv[1] && path.resolve(process.argv[1]) === import.meta.filename) {
  fs.mkdirSync(path.dirname(PAGE), { recursive: true });
  fs.writeFileSync(PAGE, await renderPage());
}
