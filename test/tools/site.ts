import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { executablePath } from './chromium.js';
import { esmshift, project, snapshot } from '../project.js';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.json': 'application/json',
};

/** Migrates a site, and checks that a second run has nothing to add. */
export function migrated(files, ...flags) {
  const root = project({ 'package.json': { name: 'site', private: true }, ...files });
  const migrate = () => esmshift(root, 'migrate', '--target=browser', '--reporter=json', ...flags);
  const { status, stdout, stderr } = migrate();
  expect([status, stderr]).toEqual([0, '']);
  const first = snapshot(root);
  migrate();
  expect(snapshot(root)).toEqual(first);
  const warnings = JSON.parse(stdout).diagnostics.filter(({ severity }) => severity !== 'note');
  return { root, warnings: warnings.map(({ code, file }) => `${code} ${file}`) };
}

/** Like any static host, it adds no extensions and looks for no index files. */
async function serve(root) {
  const server = http.createServer(({ url }, response) => {
    const file = path.join(root, decodeURIComponent(new URL(url, 'http://localhost').pathname));
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile())
      response.writeHead(url === '/favicon.ico' ? 204 : 404).end();
    else
      response.writeHead(200, { 'content-type': TYPES[path.extname(file)] ?? 'text/plain' }).end(fs.readFileSync(file));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Gives a function that opens a page and returns what it logs or throws, once there are `count` lines. */
export function useBrowser() {
  let browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath })));
  afterAll(() => browser?.close());
  return async (root, count = 1, name = 'index.html') => {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const lines = [];
    await new Promise((resolve, reject) => {
      const add = (line, isError) => (lines.push(line) >= count || isError) && resolve(undefined);
      page.on('console', (message) => add(message.text(), message.type() === 'error'));
      page.on('pageerror', (error) => add(error.message, true));
      serve(root)
        .then((origin) => page.goto(`${origin}/${name}`))
        .catch(reject);
    });
    return lines;
  };
}
