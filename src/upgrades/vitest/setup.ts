// Writes the set-up code for what Jest did by itself, or through a setting that Vitest lacks.
import type { Project } from '../../project/index.js';
import type { Style } from '../../model/text.js';
import { pathsUnder } from '../../support/collections.js';
import { isObject } from '../../support/json-values.js';
import { quoted } from '../../text/style.js';
import { Code, printValue } from '../../text/values.js';
import type { JestSettings } from './jest-settings.js';
import { timerOptions } from './suites/timers.js';

/** Vitest sets these, so `process.env.BASE_URL || fallback` would give `/`. */
const VITE_VARIABLES = { BASE_URL: '/', MODE: 'test', DEV: '1', PROD: '', SSR: '1' };

/**
 * Which of those the package reads, directly or through Nest's `ConfigService`. `mayBeEmpty`: an empty string does as
 * well as no value, since every read has a `||` fallback and no dotenv would decline to overwrite it.
 */
function variablesRead(
  { base }: JestSettings,
  { sources, files }: Project,
): [name: string, value: string, mayBeEmpty: boolean][] {
  const texts = pathsUnder(sources, base).map((it) => files.textOf(it));
  return Object.entries(VITE_VARIABLES).flatMap(([name, value]): [string, string, boolean][] => {
    const reads = texts.flatMap((text) =>
      text.includes('process.env') || text.includes('ConfigService')
        ? [...text.matchAll(new RegExp(`(?:\\benv\\.|['"]|[{,]\\s*)${name}\\b(\\s*\\|\\|)?`, 'g'))]
        : [],
    );
    return reads.length > 0
      ? [[name, value, reads.every(([, or]) => or) && !texts.some((it) => it.includes('dotenv'))]]
      : [];
  });
}

/** Vitest's `env` setting, for the variables that may be empty. The set-up file deletes the others. */
export function environmentVariablesOf(settings: JestSettings, project: Project, style: Style): Record<string, Code> {
  const simple = variablesRead(settings, project).filter(([, , mayBeEmpty]) => mayBeEmpty);
  return Object.fromEntries(simple.map(([name]) => [name, new Code(`process.env.${name} ?? ${quoted('', style)}`)]));
}

/** `mocks`: the packages that have a file in `__mocks__`, each with its specifier where Vitest would not find it. */
export function setupLinesOf(
  settings: JestSettings,
  mocks: ReadonlyMap<string, string | undefined>,
  project: Project,
  style: Style,
): string[] {
  const variables = variablesRead(settings, project).filter(([, , mayBeEmpty]) => !mayBeEmpty);
  const globals = settings.entries('globals').filter(([name]) => name !== 'ts-jest');
  const timers = settings.get('fakeTimers');
  const options = new Map(
    Object.entries(isObject(timers) ? timers : {}).map(([key, value]) => [key, JSON.stringify(value)]),
  );
  const paragraph = (comment: string, statements: string[]): string[] =>
    statements.length > 0 ? ['', `// ${comment}`, ...statements.map((it) => it + style.semicolon)] : [];
  return [
    ...paragraph(
      'Vitest sets these for Vite, and they mean something else here.',
      variables.map(
        ([name, value]) => `if (process.env.${name} === ${quoted(value, style)}) delete process.env.${name}`,
      ),
    ),
    ...paragraph(
      'Every test gets the stand-in from `__mocks__`.',
      [...mocks].map(
        ([name, file]) => `vi.mock(${quoted(name, style)}${file ? `, () => import(${quoted(file, style)})` : ''})`,
      ),
    ),
    ...paragraph(
      'Globals of every test.',
      globals.map(([name, value]) => `globalThis.${name} = ${printValue(value, { ...style, trailingComma: false })}`),
    ),
    ...paragraph(
      'Every test starts with fake timers.',
      options.get('enableGlobally') === 'true'
        ? [`vi.useFakeTimers(${timerOptions(options, false, style.quote)})`]
        : [],
    ),
    ...paragraph(
      'Every test loads its modules afresh.',
      settings.get('resetModules') === true ? [`beforeEach(() => { vi.resetModules()${style.semicolon} })`] : [],
    ),
  ].slice(1);
}
