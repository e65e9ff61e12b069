// Makes imports of JSON work in Node, which demands `with { type: 'json' }` and offers only a default export.
import type { ImportBinding, Load } from '../model/facts/index.js';
import { isDeclaration } from '../support/paths.js';
import { insert, replace } from '../text/edits.js';
import type { Edit } from '../model/text.js';
import type { OutputFile } from './modules.js';

export function jsonImportEdits(file: OutputFile, load: Load, quote: string): Edit[] {
  const attributes = `{ type: ${quote}json${quote} }`;
  const { kind, clause, argument, hasAttributes } = load;
  if (kind === 'dynamic') return hasAttributes ? [] : [insert(argument.end, `, { with: ${attributes} }`)];
  if (!clause || clause.typeOnly || clause.bindings.some(({ imported }) => imported === '=')) return [];
  const attribute = hasAttributes ? [] : [insert(argument.end, ` with ${attributes}`)];
  // A namespace import that came with its attribute was written for Node already.
  const lacks = ({ imported }: ImportBinding): boolean =>
    imported !== 'default' && !(imported === '*' && hasAttributes);
  const needsDefault = !isDeclaration(file.path) && clause.bindings.some(lacks);
  return needsDefault ? [...attribute, ...throughDefault(file, load, clause.bindings)] : attribute;
}

/** `import { version } from './a.json'` becomes `import json0 from …; const version = json0["version"];`. */
function throughDefault({ text, facts }: OutputFile, load: Load, bindings: ImportBinding[]): Edit[] {
  let data = `json${facts.loads.indexOf(load)}`;
  while (text.includes(data)) data = `_${data}`;
  const valueOf = (imported: string): string => {
    if (imported === '*') return `{ ...${data}, default: ${data} }`;
    return imported === 'default' ? data : `${data}[${JSON.stringify(imported)}]`;
  };
  const statements = bindings.map(({ imported, local }, index) => {
    if (load.kind === 'import') return ` const ${local} = ${valueOf(imported)};`;
    const exported = /^[\w$]+$/.test(local) ? local : JSON.stringify(local);
    return ` const ${data}_${index} = ${valueOf(imported)}; export { ${data}_${index} as ${exported} };`;
  });
  const semicolon = text[load.span.end - 1] === ';' ? '' : ';';
  return [
    replace({ start: load.span.start, end: load.argument.start }, `import ${data} from `),
    insert(load.span.end, semicolon + statements.join('')),
  ];
}
