import { expect, test } from 'vitest';
import { messages } from '../../src/model/diagnostics/catalog.js';
import { esmshiftHere } from '../in-process.js';
import { project, read, REPO } from '../project.js';
import { projects } from './projects.js';

test.each(Object.entries(projects))(
  '%s is raised',
  async (code, { files, args = ['migrate'], file = 'main.js', status = 0 }) => {
    const result = await esmshiftHere(project({ 'package.json': { name: 'app', private: true }, ...files }), ...args);
    const raised = result.report.diagnostics.map((it) => `${it.code} ${it.file}`);
    expect(raised).toContain(`${code} ${file}`);
    expect(result.status).toBe(status);
  },
);

/** In link-check.test.ts and tools/upgrade.test.ts. */
const TESTED_ELSEWHERE = ['link-check', 'release-fails-check', 'upgrade-taken-back', 'upgrade-unchecked'];

test('every code is raised here, by a case, or by a test of its own', () => {
  const snapshots = ['test', 'test/tools'].map((folder) => read(REPO, `${folder}/__snapshots__/cases.test.ts.snap`));
  const inCases = [...snapshots.join('').matchAll(/codes: ([\w -]+)/g)].flatMap(([, codes]) => codes.split(' '));
  const tested = new Set([...inCases, ...Object.keys(projects), ...TESTED_ELSEWHERE]);
  expect(Object.keys(messages).filter((code) => !tested.has(code))).toEqual([]);
});
