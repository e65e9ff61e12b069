// What `jest --showConfig` and `--listTests` have said, for the settings that a config computes.
import { readJsonSettings } from '../../../../formats/settings/json.js';
import type { Setting } from '../../../../formats/settings/setting.js';
import type { Answers } from '../../../../model/approach.js';
import type { Package } from '../../../../model/package.js';
import type { Toolbox } from '../../../types.js';

interface Asker {
  tools: Toolbox;
  pkg: Package;
  file: string;
  rootDir: string;
}

/** Those that decide how the suites load their code. */
const KEYS = ['automock', 'resetModules', 'setupFiles', 'setupFilesAfterEnv', 'transform', 'extensionsToTreatAsEsm'];

/** Jest gives each module by its absolute path, and a config would name a package. */
export const asWritten = (path: string, rootDir: string): string =>
  /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? path.replace(rootDir, '<rootDir>');

/** The answer for a package is that of the config which Jest finds by itself. */
export const answerFor = ({ tools, pkg, file }: Asker): ReturnType<Answers['jest']['get']> =>
  tools.options.answers?.jest.get(file) ??
  (/(^|\/)(package\.json|jest\.config\.\w+)$/.test(file) ? tools.options.answers?.jest.get(pkg.folder) : undefined);

function projectOf(config: Asker): Record<string, unknown> | undefined {
  const { tools, rootDir } = config;
  const same = answerFor(config)?.projects.filter((it) => it.rootDir === tools.files.absolute(rootDir));
  return same?.length === 1 ? same[0] : undefined;
}

export function answeredSetting(config: Asker, key: string): Setting | undefined {
  const project = KEYS.includes(key) ? projectOf(config) : undefined;
  const value = project?.[key];
  if (!project || value === false || (Array.isArray(value) && value.length === 0)) return undefined;
  const spell = (path: unknown): string => asWritten(String(path), String(project.rootDir));
  const entryOf = ([pattern, path, options = {}]: [string, string, object?]): [string, unknown] => [
    pattern,
    Object.keys(options).length > 0 ? [spell(path), options] : spell(path),
  ];
  const plain = !Array.isArray(value)
    ? value
    : key === 'transform'
      ? Object.fromEntries(value.map(entryOf))
      : value.map(spell);
  return readJsonSettings('', JSON.stringify(plain) ?? '');
}

/** Empty where several projects share the list. */
export function answeredSuites(config: Asker): Set<string> {
  const answer = answerFor(config);
  return new Set(answer?.projects.length === 1 ? answer.suites : []);
}
