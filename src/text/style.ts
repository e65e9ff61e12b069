// A project's code style: quotes, semicolons, indentation and line endings.
import type { Style } from '../model/text.js';

const DEFAULT_STYLE: Style = {
  quote: "'",
  semicolon: ';',
  eol: '\n',
  indent: '  ',
  braceSpacing: true,
  spaceAfterName: false,
};

/** The style of most files. It fills in what a single file gives no sign of. */
export function commonStyle(styles: readonly Partial<Style>[]): Style {
  const common = Object.entries(DEFAULT_STYLE).map(([key, fallback]) => {
    const counts = new Map<unknown, number>([[fallback, 0]]);
    for (const { [key as keyof Style]: value } of styles)
      if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
    return [key, [...counts].sort((a, b) => b[1] - a[1])[0]?.[0]];
  });
  return Object.fromEntries(common) as Style;
}

export function quoted(value: string, { quote }: Pick<Style, 'quote'>): string {
  const body = JSON.stringify(value).slice(1, -1);
  return quote === '"' ? `"${body}"` : `'${body.replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}
