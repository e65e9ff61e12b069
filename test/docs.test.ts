import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { isCurrent } from '../scripts/diagnostics-doc.js';
import { indexText, manualText } from '../scripts/integrations.js';
import { transformList } from '../transforms/list.js';
import { read, REPO } from './project.js';

const PAGES = fs
  .readdirSync(path.join(REPO, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => path.join('docs', name));

const proseOf = (page: string): string => read(REPO, page).replace(/^(`{3,})[^]*?^\1$/gm, '');

/** The page itself where a link has only an anchor. */
function linksOf(page: string): { file: string; anchor?: string }[] {
  const targets = [...proseOf(page).matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target);
  return targets
    .filter((target) => !/^[a-z]+:/.test(target))
    .map((target) => target.split('#'))
    .map(([file, anchor]) => ({ file: file ? path.join(path.dirname(page), file) : page, anchor }));
}

const anchorsOf = (page: string): string[] =>
  [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('docs/diagnostics.md is current; `npm run generate` writes it', async () => {
  expect(await isCurrent()).toBe(true);
});

test('the lists of tools, in the code and in the manual, are current', async () => {
  expect(read(REPO, 'src/integrations/tools/index.ts')).toBe(indexText());
  expect(read(REPO, 'docs/tools.md')).toBe(await manualText());
});

test.each(transformList.map(({ id }) => id))('%s has its page and its fixtures', (id) => {
  expect(read(REPO, `docs/transforms/${id}.md`)).toMatch(new RegExp(`^# ${id}\\r?\\n`));
  const names = fs.readdirSync(path.join(REPO, '__testfixtures__', id)).sort();
  const inputs = names.filter((name) => name.includes('.input.'));
  expect(inputs.length).toBeGreaterThanOrEqual(3);
  expect(names.filter((name) => name.includes('.output.'))).toEqual(
    inputs.map((name) => name.replace('.input.', '.output.')),
  );
});

test.each(['README.md', ...PAGES])('the links of %s resolve', (page) => {
  const broken = linksOf(page).filter(
    ({ file, anchor }) => !fs.existsSync(path.join(REPO, file)) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('the index links to every page', () => {
  const index = path.join('docs', 'README.md');
  const linked = new Set([index, ...linksOf(index).map(({ file }) => file)]);
  expect(PAGES.filter((page) => !linked.has(page))).toEqual([]);
});
