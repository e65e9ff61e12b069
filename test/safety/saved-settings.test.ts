// Every settings file that a case edits is edited alike when it is saved with CRLF, a byte-order mark, tabs or no final newline.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect, test } from 'vitest';
import { runMigration } from '../../dist/src/runner/index.js';
import { allCases, unpack } from '../case-file.js';

const isSettings = (name) => !/(?<!config|rc)\.[cm]?[jt]sx?$|node_modules|\.sh$/.test(name);

/** How a text is saved, and what must then be true of the edited one. */
const FORMS = {
  crlf: [(text) => text.replaceAll('\n', '\r\n'), (text) => !/\r(?!\n)|(?<!\r)\n/.test(text)],
  bom: [(text) => `\ufeff${text}`, (text) => text.lastIndexOf('\ufeff') === 0],
  'no final newline': [(text) => text.trimEnd(), () => true],
  tabs: [
    (text, name) =>
      /\.(json|[cm]?[jt]s)$/.test(name) ? text.replace(/^( {2})+/gm, (it) => '\t'.repeat(it.length / 2)) : text,
    (text, name) => !name.endsWith('.json') || !(/^\t/m.test(text) && /^ {2}/m.test(text)),
  ],
};

async function editsOf(spec, save) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-saved-')));
  const files = [...spec.files].map(([name, file]) => [
    name,
    isSettings(name) ? { ...file, text: save(file.text, name) } : file,
  ]);
  try {
    const { changes } = await runMigration({ cwd: unpack({ files }, folder).root, dryRun: true });
    return changes.map(({ newPath, before, after }) => ({
      name: newPath,
      isEdit: before?.includes('\n'),
      text: String(after),
    }));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

const words = (edits) => edits.map(({ name, text }) => [name, text.replace(/[\s\ufeff,]+/g, '')]);

const hasSettings = ({ args, files }) =>
  args === 'migrate' &&
  [...files.keys()].some((name) => isSettings(name) && name !== 'package.json') &&
  [...files.values()].every(({ marks }) => marks.length === 0);

test.each(allCases().filter(hasSettings))('$name', async (spec) => {
  const plain = await editsOf(spec, (text) => text);
  for (const [form, [save, isKept]] of Object.entries(FORMS)) {
    const edits = await editsOf(spec, save);
    expect.soft(words(edits), form).toEqual(words(plain));
    const spoiled = edits.filter(
      ({ name, isEdit, text }) => isEdit && isSettings(name) && spec.files.has(name) && !isKept(text, name),
    );
    expect.soft(spoiled, form).toEqual([]);
  }
});
