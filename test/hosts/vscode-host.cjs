// A mock extension host. Before 1.100 it loads an extension with require(), and only require() finds `vscode`.
const Module = require('node:module');
const path = require('node:path');
const { pathToFileURL } = require('node:url');

const commands = new Map();
const vscode = {
  commands: { registerCommand: (name, run) => commands.set(name, run) },
  window: { showInformationMessage: (text) => console.log(text) },
};
const load = Module._load;
Module._load = (name, ...rest) => (name === 'vscode' ? vscode : load(name, ...rest));

const asUrl = (code) => `data:text/javascript,${encodeURIComponent(code)}`;

/** The API then comes as named exports, with no default. */
function importExtension(file) {
  globalThis.mockApi = vscode;
  const url = asUrl(`export const { ${Object.keys(vscode)} } = mockApi;`);
  const answer = JSON.stringify({ url, shortCircuit: true });
  Module.register(asUrl(`export const resolve = (name, _, next) => (name === 'vscode' ? ${answer} : next(name));`));
  return import(pathToFileURL(file).href);
}

async function start(minor) {
  const { main, type } = require(path.resolve('package.json'));
  const file = path.resolve(main);
  const isEsm = minor >= 100 && (main.endsWith('.mjs') || (type === 'module' && !main.endsWith('.cjs')));
  const extension = isEsm ? await importExtension(file) : require(file);
  console.log(await extension.activate({ subscriptions: [] }));
  commands.get('greet')();
  await extension.deactivate();
}

start(Number(process.argv[2]));
