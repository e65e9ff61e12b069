// Reads what `jest --showConfig` and `jest --listTests` printed under `--verify`, for settings that a config computes.
import { readJsonSettings } from '../../../../formats/settings/json.js';
import type { Setting } from '../../../../formats/settings/setting.js';
import type { Answers } from '../../../../model/approach.js';
import type { Package } from '../../../../model/package.js';
import type { Toolbox } from '../../../types.js';

/** What identifies a `JestConfig`. */
interface ConfigRef {
  tools: Toolbox;
  pkg: Package;
  file: string;
  rootDir: string;
}

/** The settings that decide how the suites load their code. Only these are taken from Jest's answer. */
const KEYS = ['automock', 'resetModules', 'setupFiles', 'setupFilesAfterEnv', 'transform', 'extensionsToTreatAsEsm'];

/** Jest prints absolute paths. This gives what a config would say: `ts-jest`, or `<rootDir>/setup.js`. */
export const asWritten = (path: string, rootDir: string): string =>
  /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? path.replace(rootDir, '<rootDir>');

/** Answers are stored by config file or by package. A package's is for the config that Jest finds by itself. */
export const answerFor = ({ tools, pkg, file }: ConfigRef): ReturnType<Answers['jest']['get']> =>
  tools.options.answers?.jest.get(file) ??
  (/(^|\/)(package\.json|jest\.config\.\w+)$/.test(file) ? tools.options.answers?.jest.get(pkg.folder) : undefined);

function projectOf(config: ConfigRef): Record<string, unknown> | undefined {
  const { tools, rootDir } = config;
  const same = answerFor(config)?.projects.filter((it) => it.rootDir === tools.files.absolute(rootDir));
  return same?.length === 1 ? same[0] : undefined;
}

export function answeredSetting(config: ConfigRef, key: string): Setting | undefined {
  const project = KEYS.includes(key) ? projectOf(config) : undefined;
  const value = project?.[key];
  if (!project || value === false || (Array.isArray(value) && value.length === 0)) return undefined;
  const written = (path: unknown): string => asWritten(String(path), String(project.rootDir));
  const entryOf = ([pattern, path, options = {}]: [string, string, object?]): [string, unknown] => [
    pattern,
    Object.keys(options).length > 0 ? [written(path), options] : written(path),
  ];
  const plain = !Array.isArray(value)
    ? value
    : key === 'transform'
      ? Object.fromEntries(value.map(entryOf))
      : value.map(written);
  return readJsonSettings('', JSON.stringify(plain) ?? '');
}

/**
 * The test files that Jest listed. Empty if there are several projects, since the list does not say which runs each.
 */
export function answeredSuites(config: ConfigRef): Set<string> {
  const answer = answerFor(config);
  return new Set(answer?.projects.length === 1 ? answer.suites : []);
}
