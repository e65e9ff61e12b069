import path from 'node:path';
import { expect, test } from 'vitest';
import { isCurrent, renderPage } from '../../scripts/diagnostics-doc.js';
import { project } from '../project.js';
import { sampleMessages } from './outcomes.js';

test('the page has an index row and an entry for each code', async () => {
  const page = await renderPage(sampleMessages);
  for (const code of Object.keys(sampleMessages)) expect(page).toMatch(new RegExp(`\\(#${code}\\)[^]*\n## ${code}\n`));
  expect(page).toContain('Convert \\<name> first.');
});

test('tells a current page from a stale or missing one', async () => {
  const root = project({ 'current.md': await renderPage(), 'stale.md': '# Diagnostics\n' });
  const pages = ['current.md', 'stale.md', 'missing.md'].map((name) => isCurrent(path.join(root, name)));
  expect(await Promise.all(pages)).toEqual([true, false, false]);
});
