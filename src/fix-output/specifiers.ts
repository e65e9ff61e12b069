// The edits to one output file: full specifiers, `with` in place of `assert`, and JSON imports.
import type { Load } from '../model/facts/index.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import { isDeclaration } from '../support/paths.js';
import { replace } from '../text/edits.js';
import type { Edit } from '../model/text.js';
import { quoted } from '../text/style.js';
import { jsonImportEdits } from './json-imports.js';
import type { OutputFile } from './modules.js';
import type { OutputResolver } from './resolve.js';

export function specifierEdits(file: OutputFile, resolver: OutputResolver, findings: Finding[]): Edit[] {
  const loads = file.facts.loads.filter((load) => load.literal && load.kind !== 'mock-call');
  const assertions = file.facts.assertKeywords.map((keyword) =>
    replace(keyword, keyword.start === keyword.end ? 'with: ' : 'with'),
  );
  return [...assertions, ...loads.flatMap((load) => loadEdits(file, load, resolver, findings))];
}

function loadEdits(file: OutputFile, load: Load, resolver: OutputResolver, findings: Finding[]): Edit[] {
  const { specifier = '', argument, kind } = load;
  const completed = resolver.complete(file.path, specifier, kind === 'type' || isDeclaration(file.path));
  // `require` finds files by itself, except those that are now `.mjs`.
  if ((kind === 'require' || kind === 'resolve') && !completed?.endsWith('.mjs')) return [];
  if (completed === undefined) {
    findings.push({ code: 'output-not-found', file: file.path, at: argument.start, details: [specifier] });
    return [];
  }
  const quote = file.text[argument.start] === '"' ? '"' : "'";
  const edits = completed === specifier ? [] : [replace(argument, quoted(completed, { quote }))];
  return completed.endsWith('.json') && !file.path.endsWith('.cjs')
    ? [...edits, ...jsonImportEdits(file, load, quote)]
    : edits;
}
