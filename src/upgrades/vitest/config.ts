// Translates a Jest config into a Vitest config, with only what differs from Vitest's defaults.
import { posix } from 'node:path';
import { regExpOf } from '../../integrations/tools/test-runners/jest/transformers.js';
import type { Style } from '../../model/text.js';
import { isObject } from '../../support/json-values.js';
import { printImport } from '../../text/print.js';
import { quoted } from '../../text/style.js';
import { printValue } from '../../text/values.js';
import type { JestSettings } from './jest-settings.js';

/** A `moduleNameMapper` key such as `^(\.{1,2}/.*)\.js$`. Vitest finds `./a.ts` for `./a.js` by itself. */
const DROPS_EXTENSION = /^\^?\(?\\\.(\{1,2\}|\\\.\?)?\\?\/.*\\\.(\w+|\[\w+\]\w*)\$$/;
/** Vitest's default for hooks. Jest's `testTimeout` covered them too. */
const HOOK_TIMEOUT_MS = 10_000;

/** Jest settings that are not translated. They may matter, so they are reported. */
export const UNSUPPORTED_SETTINGS = ['resolver', 'runner', 'snapshotResolver', 'testResultsProcessor', 'testSequencer'];

/** `moduleNameMapper` as Vite's `resolve.alias`. */
export function aliasesOf(settings: JestSettings): object[] {
  return settings.entries('moduleNameMapper').flatMap(([key, value]) => {
    const target = String([value].flat()[0]);
    // A mapper to a package's CommonJS build only served Jest.
    if (DROPS_EXTENSION.test(key) || target.includes('node_modules') || !regExpOf(key)) return [];
    // Jest replaces the whole specifier, and Vite only what matches.
    const find = new RegExp(`${key.startsWith('^') ? '' : '^.*?'}${key}${/(\$|\.\*\)?)$/.test(key) ? '' : '.*'}`);
    const isPath = /^(<rootDir>|\.|\/)/.test(target);
    return { find, replacement: isPath ? `/${settings.pathOf(target)}` : target };
  });
}

/** `jsdom`, `happy-dom`, the name of a custom environment, or undefined for Node. */
export const environmentOf = (settings: JestSettings): string | undefined => {
  const [name = 'node'] = settings.texts('testEnvironment');
  return /jsdom|happy-dom/.exec(name)?.[0] ?? (/(^|jest-environment-)node\b/.test(name) ? undefined : name);
};

/** The settings that each entry of `projects` may have for itself. */
export function projectSettingsOf(settings: JestSettings): Record<string, unknown> {
  const isOn = (key: string): true | undefined => settings.get(key) === true || undefined;
  const [timeout, name] = [settings.get('testTimeout'), settings.get('displayName')];
  const environment = environmentOf(settings);
  const { url = 'http://localhost/' } = Object.fromEntries(settings.entries('testEnvironmentOptions'));
  const format = Object.fromEntries(settings.entries('snapshotFormat').filter(([, value]) => value !== false));
  return {
    name: isObject(name) ? name.name : name,
    environment,
    environmentOptions: environment === 'jsdom' ? { jsdom: { url } } : undefined,
    testTimeout: timeout,
    hookTimeout: Number(timeout) > HOOK_TIMEOUT_MS ? timeout : undefined,
    clearMocks: isOn('clearMocks'),
    mockReset: isOn('resetMocks'),
    restoreMocks: isOn('restoreMocks'),
    snapshotSerializers: settings.texts('snapshotSerializers').map((it) => settings.moduleOf(it)),
    snapshotFormat: format,
  };
}

/** Vitest's entry for one of Jest's `reporters`, if it has one. jest-junit becomes the built-in `junit`. */
function reporterOf(entry: unknown): unknown {
  const [name, options] = [entry].flat();
  if (!String(name).includes('jest-junit')) return /^(default|github-actions)$/.test(String(name)) ? name : undefined;
  const { outputDirectory = '.', outputName = 'junit.xml', outputFile, suiteName } = isObject(options) ? options : {};
  const file = String(outputFile ?? posix.join(String(outputDirectory), String(outputName)));
  return ['junit', { suiteName, outputFile: file.replace('<rootDir>/', '') }];
}

const reportersIn = (settings: JestSettings): unknown[] => [settings.get('reporters') ?? []].flat();

export const unsupportedReporters = (settings: JestSettings): string[] =>
  reportersIn(settings).flatMap((it) => (reporterOf(it) === undefined ? String([it].flat()[0]) : []));

/** The settings that hold for all projects of a run. */
export function runSettingsOf(settings: JestSettings): Record<string, unknown> {
  const reporters = reportersIn(settings).map(reporterOf).filter(Boolean);
  return {
    // Only as written: `jest --showConfig` would give a number computed from this machine's cores.
    maxWorkers: settings.config.own?.get('maxWorkers')?.value,
    bail: Number(settings.get('bail')) || undefined,
    silent: settings.get('silent') || undefined,
    passWithNoTests: settings.get('passWithNoTests') || undefined,
    reporters: reporters.some((it) => it !== 'default') ? reporters : undefined,
  };
}

/** Without what is undefined or empty. */
function pruned(value: unknown): unknown {
  if (Array.isArray(value)) return value.length > 0 ? value.map(pruned) : undefined;
  if (!isObject(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  const entries = Object.entries(value).flatMap(([key, item]) =>
    pruned(item) === undefined ? [] : [[key, pruned(item)]],
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function printConfig(config: object, style: Style, imports: [string, string][]): string {
  const body = printValue(pruned(config) ?? {}, { ...style, trailingComma: style.semicolon !== '' }, '');
  const names = [...(body.includes('configDefaults') ? ['configDefaults'] : []), 'defineConfig'];
  const lines = [
    ...imports.map(([name, from]) => printImport({ default: name, named: [] }, quoted(from, style), style)),
    printImport({ named: names.map((it) => [it, it]) }, quoted('vitest/config', style), style),
    '',
    `export default defineConfig(${body})${style.semicolon}`,
  ];
  return lines.map((it) => it + style.eol).join('');
}
