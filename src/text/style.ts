/** How a file is written, so that new code can follow it. */
export interface Style {
  quote: "'" | '"';
  /** `;` or nothing. */
  semicolon: string;
  eol: string;
  indent: string;
  /** `{ a }` rather than `{a}`. */
  braceSpacing: boolean;
  /** `function name ()` rather than `function name()`. */
  spaceAfterName: boolean;
}

export function detectEol(text: string): string {
  const first = text.indexOf('\n');
  return text[first - 1] === '\r' ? '\r\n' : '\n';
}

export function detectIndent(text: string): string {
  return /^(\t| {2,8})(?=[^\s*])/m.exec(text)?.[1] ?? '  ';
}

export function detectBraceSpacing(text: string): boolean {
  return !/^(?:const|let|var|import|export) \{\w/m.test(text);
}

export function quoted(value: string, { quote }: Pick<Style, 'quote'>): string {
  const body = JSON.stringify(value).slice(1, -1);
  return quote === '"' ? `"${body}"` : `'${body.replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}
