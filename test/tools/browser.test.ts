import { describe, expect, test } from 'vitest';
import { executablePath } from './chromium.js';
import { read } from '../project.js';
import { migrated, useBrowser } from './site.js';

const PAGE = { 'index.html': '<!doctype html>\n<script src="app.js"></script>\n' };
const SUM = { 'sum.js': 'exports.sum = (a, b) => a + b;\n' };
const NEEDS_SUM = "const { sum } = require('./sum');\n";
const PAD = {
  'node_modules/pad/package.json': {
    name: 'pad',
    exports: { import: './esm.js', require: './main.cjs' },
    type: 'module',
  },
  'node_modules/pad/main.cjs': "exports.pad = (n) => '0' + n;\n",
  'node_modules/pad/esm.js': "import zero from 'zero';\nexport const pad = (n) => zero + n;\n",
  'node_modules/zero/package.json': { name: 'zero', main: 'main.js', module: 'esm.js' },
  'node_modules/zero/main.js': "module.exports = '0';\n",
  'node_modules/zero/esm.js': "export default '0';\n",
};

describe.skipIf(!executablePath)('--target browser in Chromium', { timeout: 30_000 }, () => {
  const visit = useBrowser();
  const logsOf = (files, count, page) => {
    const { root, warnings } = migrated(files);
    expect(warnings).toEqual([]);
    return visit(root, count, page);
  };

  test('converted scripts load as modules, and classic ones stay', async () => {
    const logs = await logsOf(
      {
        ...SUM,
        'pages/home.html': `<script src="../old.js"></script>
<SCRIPT type='text/javascript' src="../a.js?v=2"></SCRIPT>
<script data-type="entry" src=/b.js></script>`,
        'old.js': 'var base = 10;\n',
        'a.js': `${NEEDS_SUM}console.log(sum(base, 1));\n`,
        'b.js': `${NEEDS_SUM}console.log(sum(base, 2));\n`,
      },
      2,
      'pages/home.html',
    );
    expect(logs).toEqual(['11', '12']);
  });

  test('specifiers are URLs', async () => {
    const logs = await logsOf({
      ...PAGE,
      'app.js': "console.log(require('./lib'), require('./c# 100%'), require('./site').name);\n",
      'lib/index.js': "module.exports = 'folder';\n",
      'c# 100%.js': "module.exports = 'escaped';\n",
      'site.json': { name: 'json' },
    });
    expect(logs).toEqual(['folder escaped json']);
  });

  test('a conditional require loads only its branch', async () => {
    const logs = await logsOf(
      {
        ...PAGE,
        'app.js': "if (location.hash) require('./debug');\nelse require('./plain');\nconsole.log('ready');\n",
        'debug.js': "console.log('debug');\n",
        'plain.js': "console.log('plain');\n",
      },
      2,
    );
    expect(logs).toEqual(['plain', 'ready']);
  });

  test('an inline script still runs after the converted script whose global it reads', async () => {
    const logs = await logsOf({
      ...SUM,
      'index.html': '<script src="app.js"></script>\n<script>console.log(App.total);</script>\n',
      'app.js': `${NEEDS_SUM}window.App = { total: sum(1, 2) };\n`,
    });
    expect(logs).toEqual(['3']);
  });

  test('such a script keeps offering its functions to event handlers', async () => {
    const logs = await logsOf({
      ...SUM,
      'index.html': `<script src="app.js"></script>
<script>
  var total = App.total;
  function show() { console.log(total); }
</script>
<body onload="show()">`,
      'app.js': `${NEEDS_SUM}window.App = { total: sum(1, 2) };\n`,
    });
    expect(logs).toEqual(['3']);
  });

  test('a classic script file waits for the global too', async () => {
    const logs = await logsOf({
      ...SUM,
      'index.html': '<script src="app.js"></script>\n<script src="old.js"></script>\n',
      'app.js': `${NEEDS_SUM}window.App = { total: sum(1, 2) };\n`,
      'old.js': 'var total = App.total;\nconsole.log(total);\n',
    });
    expect(logs).toEqual(['3']);
  });

  test('a file whose top-level names the page uses stays a classic script', async () => {
    const logs = await logsOf({
      'index.html': '<script src="clamp.js"></script>\n<body onload="console.log(clamp(12))">\n',
      'clamp.js':
        "function clamp(n) { return Math.min(n, 10); }\nif (typeof module !== 'undefined') module.exports = clamp;\n",
    });
    expect(logs).toEqual(['10']);
  });

  test('an inline module imports a converted file', async () => {
    const logs = await logsOf({
      ...PAD,
      'index.html': `<script type="module">import { time } from './time.js'; console.log(time(7));</script>\n`,
      'time.js': "const { pad } = require('pad');\nexports.time = (hour) => pad(hour) + ':00';\n",
    });
    expect(logs).toEqual(['07:00']);
  });

  test.each([
    ["new Worker('worker.js')", 'postMessage'],
    ["new Worker('/worker.js', { name: 'sums' })", 'postMessage'],
    ["new Worker('./worker.js', { type: 'classic' })", 'postMessage'],
    ["new Worker(new URL('worker.js', location.href))", 'postMessage'],
    ["const options = { name: 'sums' };\nnew Worker('worker.js', options)", 'postMessage'],
    ["require('./sum');\nnew Worker(new URL('worker.js', location.href))", 'postMessage'],
    ["new SharedWorker('worker.js').port", 'onconnect = ({ ports }) => ports[0].postMessage'],
  ])('%j starts a module', async (start, send) => {
    const logs = await logsOf({
      ...PAGE,
      ...SUM,
      'app.js': `${start}.onmessage = ({ data }) => console.log(data);\n`,
      'worker.js': `${NEEDS_SUM}${send}(sum(2, 3));\n`,
    });
    expect(logs).toEqual(['5']);
  });

  const REGISTER = `navigator.serviceWorker.register('/sw.js', { scope: '/' });
navigator.serviceWorker.onmessage = ({ data }) => console.log(data);
navigator.serviceWorker.ready.then(({ active }) => active.postMessage(4));\n`;
  test.each([
    ['a file', { ...PAGE, 'app.js': NEEDS_SUM + REGISTER }],
    ['an inline script', { 'index.html': `<script>\n${REGISTER}</script>\n` }],
  ])('a service worker that %s registers is a module', async (_, files) => {
    const worker = `${NEEDS_SUM}onmessage = ({ source, data }) => source.postMessage(sum(data, 3));\n`;
    expect(await logsOf({ ...files, ...SUM, 'sw.js': worker })).toEqual(['7']);
  });

  test('a worker that calls importScripts stays classic', async () => {
    const logs = await logsOf({
      ...PAGE,
      ...SUM,
      'app.js': `${NEEDS_SUM}new Worker('./worker.js').onmessage = ({ data }) => console.log(sum(data, 1));\n`,
      'worker.js': "importScripts('./base.js');\npostMessage(base);\n",
      'base.js': 'var base = 10;\n',
    });
    expect(logs).toEqual(['11']);
  });

  test.each([
    ['a new import map', ''],
    ["the page's own import map", '<script type="importmap">{ "imports": { "other": "./other.js" } }</script>\n'],
    ['a map ahead of every module', '<script type="module">import "data:text/javascript,";</script>\n'],
  ])('a package that ships ESM, and its dependency, go in %s', async (_, head) => {
    const { root } = migrated({
      ...PAD,
      'index.html': `${head}<script src="app.js"></script>\n`,
      'app.js': "const { pad } = require('pad');\nconsole.log(pad(7));\n",
    });
    expect(
      read(root, 'index.html')
        .match(/type="\w+"/g)
        .lastIndexOf('type="importmap"'),
    ).toBe(0);
    expect(await visit(root)).toEqual(['07']);
  });
});

test.each([
  ['not-for-browser app.js', { 'app.js': "console.log(require('path').sep);\n" }],
  [
    'not-for-browser app.js',
    { 'app.js': "require('old')();\n", 'node_modules/old/index.js': 'module.exports = () => {};\n' },
  ],
  [
    'import-map-in-worker worker.js',
    { ...PAD, 'app.js': "new Worker('./worker.js');\n", 'worker.js': "postMessage(require('pad').pad(1));\n" },
  ],
  [
    'read-as-text worker.js,commonjs-in-browser worker.js',
    { ...SUM, 'app.js': "new Worker('./worker.js');\n", 'worker.js': `${NEEDS_SUM}importScripts('/vendor');\n` },
  ],
])('reports %s, and maps nothing (%#)', (warning, files) => {
  const { root, warnings } = migrated({ ...PAGE, ...files });
  expect(warnings.sort()).toEqual(warning.split(',').sort());
  expect(read(root, 'index.html')).not.toContain('importmap');
});
