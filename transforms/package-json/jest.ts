import { jestConfigOf } from '../../src/plan/jest.js';
import { markOf } from '../../src/support/paths.js';
import type { Package } from '../../src/project/packages.js';
import type { Run, SourceFile } from '../../src/rewrite/source-file.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { insert, replace } from '../../src/text/edits.js';
import { setJsonValue } from '../../src/text/json.js';
import { indentAt, nextToken, startsLine } from '../../src/text/layout.js';
import { isRenamed } from './renames.js';

type Setting = string | string[] | Record<string, string>;

const TEST_MATCH = ['**/__tests__/**/*.?([cm])[jt]s?(x)', '**/?(*.)+(spec|test).?([cm])[jt]s?(x)'];
/** babel-jest is what hoists `jest.mock` above the requires. */
const TRANSFORM = { '\\.[cm]?[jt]sx?$': 'babel-jest' };
/** Jest does not know that `./a.js` means `./a.ts`. */
const MAPPER = { '^(\\.{1,2}/.*)\\.js$': '$1' };

/** The settings that Jest needs to treat the package's files as it did. */
function newSettings({ project, plan }: Run, pkg: Package): Record<string, Setting> {
  const mode = plan.packages.get(pkg)?.jest;
  if (mode) return { ...(mode === 'esm' && { preset: 'ts-jest/presets/default-esm' }), moduleNameMapper: MAPPER };
  const renamed = [...plan.modules.values()].filter(
    (it) => it.host.jest && it.pkg === pkg && isRenamed(it) && markOf(it.newPath),
  );
  if (renamed.length === 0) return {};
  const { keys } = jestConfigOf(project, plan.modules, pkg);
  const findsThem = project.tools.satisfies('jest', '>=30', pkg) && project.tools.versionOf('jest', pkg) !== undefined;
  const needsMatch =
    !findsThem && !keys.includes('testMatch') && renamed.some(({ exposure }) => exposure.runner?.package === 'jest');
  return { ...(needsMatch && { testMatch: TEST_MATCH }), ...(!keys.includes('transform') && { transform: TRANSFORM }) };
}

const isMap = (value: Setting): value is Record<string, string> => typeof value === 'object' && !Array.isArray(value);

export function updateJestJson(context: ProjectContext, pkg: Package): void {
  const { draft, project, plan } = context;
  const settings = Object.entries(newSettings(context, pkg));
  const place = settings.length > 0 ? jestConfigOf(project, plan.modules, pkg).place : undefined;
  if (!place || !('file' in place)) return;
  const entries = settings.flatMap(([key, value]): [string[], Setting][] =>
    isMap(value) ? Object.entries(value).map(([name, it]) => [[key, name], it]) : [[[key], value]],
  );
  for (const [keys, value] of entries)
    draft.write(place.file, setJsonValue(draft.read(place.file) ?? '{}', [...place.keys, ...keys], value));
}

export function updateJestScript(file: SourceFile): void {
  const { module, text, run } = file;
  const place =
    /(^|\/)jest\.config\.\w+$/.test(module.path) && jestConfigOf(run.project, run.plan.modules, module.pkg).place;
  if (!place || !('script' in place) || place.script !== module) return;
  for (const [key, value] of Object.entries(newSettings(run, module.pkg))) {
    const [start, end] =
      new RegExp(`^[^/\\n]*?\\b${key}['"]?\\s*:\\s*(\\{|['"][^'"]*['"])`, 'dm').exec(text)?.indices?.[1] ?? [];
    const pairs = isMap(value)
      ? Object.entries(value)
          .map((pair) => pair.map((it) => file.quote(it)).join(': '))
          .join(', ')
      : '';
    const code = isMap(value)
      ? `{ ${pairs} }`
      : Array.isArray(value)
        ? `[${value.map((it) => file.quote(it)).join(', ')}]`
        : file.quote(value);
    if (start === undefined || end === undefined) addProperty(file, place.brace, `${key}: ${code}`);
    else if (text[start] === '{') addProperty(file, start, pairs);
    else file.edit(replace({ start, end }, code));
  }
}

function addProperty(file: SourceFile, brace: number, code: string): void {
  const { text, style } = file;
  const first = nextToken(text, brace + 1);
  const separator = startsLine(text, first) && text[first] !== '}' ? style.eol + indentAt(text, first) : ' ';
  file.edit(insert(brace + 1, `${separator}${code},`));
}
