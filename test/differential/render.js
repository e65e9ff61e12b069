// From a generated project to file texts, and between file texts and one readable text with `-- name --` sections.

export const PLAIN_STYLE = { semicolons: true, doubleQuotes: false, crlf: false, comments: 'none' };
export const PLAIN_MANIFEST = { name: 'app', private: true };

function renderStatement(statement, index, { semicolons, doubleQuotes, comments }) {
  let { text } = statement;
  if (!semicolons) text = text.replace(/;$/gm, '').replace(/^[([`]/, ';$&');
  if (doubleQuotes) text = text.replaceAll("'", '"');
  if (comments === 'above') return `${index % 2 ? `// step ${index}` : `/** Step ${index}. */`}\n${text}`;
  return comments === 'beside' ? text.replace(/$/gm, ' // note') : text;
}

function renderFile({ path, statements, style }) {
  const used = path.endsWith('.json') ? PLAIN_STYLE : style;
  const text = statements.map((statement, index) => `${renderStatement(statement, index, used)}\n`).join('');
  return used.crlf ? text.replaceAll('\n', '\r\n') : text;
}

export function render({ manifest, files }) {
  const texts = Object.fromEntries(files.map((file) => [file.path, renderFile(file)]));
  return manifest === PLAIN_MANIFEST ? texts : { 'package.json': `${JSON.stringify(manifest)}\n`, ...texts };
}

export const toSections = (texts) =>
  Object.entries(texts)
    .map(([name, text]) => `-- ${name} --\n${text}`)
    .join('');

/** Whatever comes before the first section is a description. */
export function fromSections(text) {
  const [, ...parts] = text.split(/^-- (.+) --\n/m);
  return Object.fromEntries(parts.flatMap((part, index) => (index % 2 === 0 ? [[part, parts[index + 1]]] : [])));
}
