import fs from 'node:fs';
import path from 'node:path';

const FOLDER = path.join(import.meta.dirname, 'cases');
const HELPERS = path.join(import.meta.dirname, 'bin');
const DEFAULT_MANIFEST = '{\n  "name": "case",\n  "version": "1.0.0",\n  "scripts": { "start": "node main.js" }\n}\n';
const MARKS = / (crlf|bom|exec|latin1|nonl|link=\S+)$/;

/** Reads a case: a header of `key: value` lines, then files under `-- name marks --` lines. */
export function readCase(file) {
  const [header, ...parts] = fs.readFileSync(file, 'utf8').split(/^-- (.+) --\n/m);
  const values = (key) => [...header.matchAll(new RegExp(`^${key}: *(.*)$`, 'gm'))].map((match) => match[1]);
  const words = (key) => values(key).join(' ').split(/\s+/).filter(Boolean);
  const files = new Map([['package.json', { text: DEFAULT_MANIFEST, marks: [] }]]);
  for (let index = 0; index < parts.length; index += 2) {
    let name = parts[index];
    const marks = [];
    for (let mark; (mark = MARKS.exec(name)); name = name.slice(0, mark.index)) marks.push(mark[1]);
    files.set(name, { text: parts[index + 1], marks });
  }
  const stdout = files.get('@stdout')?.text;
  files.delete('@stdout');
  const lists = {
    ...Object.fromEntries(['except', 'deps', 'gone'].map((key) => [key, words(key)])),
    ...Object.fromEntries(['after', 'reports', 'catches'].map((key) => [key, values(key)])),
  };
  return {
    ...lists,
    install: values('install')[0],
    run: values('run')[0],
    args: values('args')[0] ?? 'migrate',
    files,
    stdout,
  };
}

/** Writes the project to `<parent>/project`, with a link to its installed dependencies one folder up. */
export function unpack({ files }, parent, installed) {
  const root = path.join(parent, 'project');
  for (const [name, { text, marks }] of files) {
    const file = path.join(root, name);
    const link = marks.find((mark) => mark.startsWith('link='))?.slice('link='.length);
    let body = marks.includes('nonl') ? text.replace(/\n+$/, '') : text;
    if (marks.includes('crlf')) body = body.replaceAll('\n', '\r\n');
    if (marks.includes('bom')) body = `\ufeff${body}`;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (link) fs.symlinkSync(link, file);
    else
      fs.writeFileSync(file, body, {
        encoding: marks.includes('latin1') ? 'latin1' : 'utf8',
        mode: marks.includes('exec') ? 0o755 : 0o644,
      });
  }
  const DEPS = path.join(parent, 'node_modules');
  if (installed) fs.symlinkSync(installed, DEPS);
  return {
    root,
    env: { DEPS, PATH: [`${root}/node_modules/.bin`, `${DEPS}/.bin`, HELPERS, process.env.PATH].join(path.delimiter) },
  };
}

export const allCases = () =>
  fs
    .readdirSync(FOLDER, { recursive: true })
    .filter((name) => name.endsWith('.txt'))
    .sort()
    .map((name) => ({ name: name.replaceAll(path.sep, '/'), ...readCase(path.join(FOLDER, name)) }));
