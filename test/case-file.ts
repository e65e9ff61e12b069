import fs from 'node:fs';
import path from 'node:path';
import { REPO } from './project.js';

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
  const lists = { except: words('except'), deps: words('deps'), after: values('after'), reports: values('reports') };
  return { ...lists, run: values('run')[0], args: values('args')[0] ?? 'migrate', files, stdout };
}

/** The folder of this repository's own copy of a package that a case asks for, as `name@version` or `alias@npm:…`. */
export function installedCopy(spec) {
  const [, name, version] = /^(.+?)@(.*)$/.exec(spec);
  const older = name === 'typescript' && !version.startsWith('5.9') ? `ts${version[0]}${version[2]}` : name;
  const folder = path.join(REPO, 'node_modules', older);
  return fs.existsSync(folder) ? { name, folder } : undefined;
}

function linkDependencies(deps, modules) {
  fs.mkdirSync(path.join(modules, '.bin'), { recursive: true });
  for (const { name, folder } of deps.map(installedCopy)) {
    fs.mkdirSync(path.dirname(path.join(modules, name)), { recursive: true });
    fs.symlinkSync(folder, path.join(modules, name));
    const { bin = {} } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
    for (const [command, script] of Object.entries(typeof bin === 'string' ? { [name]: bin } : bin)) {
      const link = path.join(modules, '.bin', command);
      if (!fs.existsSync(link)) fs.symlinkSync(path.join(folder, script), link);
    }
  }
}

/** Writes the project to `<parent>/project`, with its dependencies one folder up. */
export function unpack({ files, deps }, parent) {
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
  if (deps.length > 0) linkDependencies(deps, DEPS);
  return {
    root,
    env: { DEPS, PATH: [`${root}/node_modules/.bin`, `${DEPS}/.bin`, process.env.PATH].join(path.delimiter) },
  };
}
