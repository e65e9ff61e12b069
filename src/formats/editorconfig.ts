// Reads the sections of an `.editorconfig` file: `[*.{js,ts}]`, followed by lines such as `max_line_length = 100`.

export interface EditorConfigSection {
  /** A glob that starts at the file's folder. */
  glob: string;
  values: Map<string, string>;
}

/** In the order of the file. A later section overrides an earlier one. */
export function sectionsOf(text: string): EditorConfigSection[] {
  const sections: EditorConfigSection[] = [];
  for (const line of text.split(/\r?\n/).map((it) => it.trim())) {
    const name = /^\[(.+)\]$/.exec(line)?.[1];
    const [, key, value = ''] = /^(\w+)\s*=\s*(.*)$/.exec(line) ?? [];
    // A name without a slash matches in any folder.
    if (name) sections.push({ glob: name.includes('/') ? name.replace(/^\//, '') : `**/${name}`, values: new Map() });
    else if (key) sections.at(-1)?.values.set(key.toLowerCase(), value);
  }
  return sections;
}
