import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { html } from '../../src/report/html/index.js';
import { executablePath } from './chromium.js';
import { project } from '../project.js';
import { large, odd, outcomeOf, small } from '../report/outcomes.js';

describe.skipIf(!executablePath)('the HTML report in Chromium', () => {
  let browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath })));
  afterAll(() => browser?.close());

  /** Also fails the test on any script error or request. */
  async function open(outcome, options = {}) {
    const url = pathToFileURL(path.join(project({ 'report.html': html(outcome) }), 'report.html')).href;
    const page = await browser.newPage({ viewport: { width: 1280, height: 1000 }, ...options });
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => problems.push(message.text()));
    page.on('request', (request) => request.url() === url || problems.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  const listed = (page) => page.locator('#list a:visible span').allTextContents();
  const opened = (page) => page.textContent('#detail h2');

  test('opens on the top root cause, and shows the diff of a square on the map', async () => {
    const page = await open(small());
    expect(await page.textContent('h1')).toBe('25% plain ESM');
    expect(await opened(page)).toBe('lib/reload.js → lib/reload.cjs');
    await page.click('#map a.r2');
    expect(await page.locator('#detail ins').allTextContents()).toContain("import path from 'path';");
    expect(await page.textContent('#detail article')).toContain('lib/plugins.js:3:16');
  });

  test('filters by text, rung and root cause', async () => {
    const page = await open(small());
    await page.fill('#filter', 'COMPUTED');
    expect(await listed(page)).toEqual(['lib/plugins.js']);
    await page.click('#clear');
    await page.selectOption('#rung', '1');
    expect(await listed(page)).toEqual(['index.js']);
    await page.click('.cause');
    expect(await listed(page)).toEqual(['lib/config.js', 'lib/reload.js']);
  });

  test('works by keyboard', async () => {
    const page = await open(small());
    await page.keyboard.type('/lib/');
    for (const key of ['Tab', 'Tab', 'Tab', 'Home', 'ArrowDown']) await page.keyboard.press(key);
    expect(await opened(page)).toBe('lib/plugins.js');
    for (const key of ['ArrowUp', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    expect(await opened(page)).toContain('lib/reload.js');
    await page.keyboard.press('Escape');
    expect(await listed(page)).toHaveLength(5);
  });

  test('names and source stay text', async () => {
    const page = await open(odd());
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.textContent('#detail ins')).toContain('</template></script><img src=x>');
  });

  test('an empty project has a page', async () => {
    expect(await (await open(outcomeOf({}))).textContent('h1')).toBe('Nothing to change');
  });

  test.each([
    ['light', 1280, 'rgb(245, 246, 248)'],
    ['dark', 1280, 'rgb(15, 19, 24)'],
    ['light', 390, 'rgb(245, 246, 248)'],
  ])('1,000 files fit in %s at %i pixels', async (colorScheme, width, background) => {
    const page = await open(large(), { colorScheme, viewport: { width, height: 1000 } });
    expect(await page.locator('#map a').count()).toBe(1000);
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe(background);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
    await page.click('#map a.r2');
    const folder = process.env.SCREENSHOTS;
    if (folder) await page.screenshot({ path: path.join(folder, `${colorScheme}-${width}.png`), fullPage: true });
  });
});
