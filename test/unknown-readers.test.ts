import { expect, test } from 'vitest';
import { integrations, openProject } from '../dist/src/integrations/index.js';
import { readTools } from '../dist/src/integrations/read.js';
import { DiskFiles } from '../dist/src/project/disk.js';
import { project } from './project.js';

test.each([
  ['jobs.toml', 'run = "node jobs/mail.js"', ['starts']],
  ['jobs.toml', 'run = "node jobs/*.js"', ['starts']],
  ['jobs.toml', '# node jobs/mail.js', ['starts']],
  ['jobs.toml', 'plugin = "jobs/mail.js"', ['loads']],
  ['jobs.toml', 'watch = "jobs/*.js"', []],
  ['jobs.yml', 'excludes:\n  - dist\n  - jobs/mail.js', []],
  ['jobs.yml', 'excludes: [dist]\nplugin: jobs/mail.js', ['loads']],
  ['.vscode/launch.json', '{ "configurations": [{ "args": ["jobs/mail.js"] }] }', ['starts']],
])('%s with %s', (name, text, kinds) => {
  const root = project({ 'package.json': { private: true }, 'jobs/mail.js': '', [name]: text });
  const opened = openProject(new DiskFiles(root), {});
  const claims = readTools(opened.project, opened.tools, integrations).claims.filter(({ by }) => by.file === name);
  expect(claims.map(({ kind }) => kind)).toEqual(['names', ...kinds]);
});
