import { jestConfigOf } from '../../src/plan/jest.js';
import type { Module } from '../../src/plan/index.js';
import { markOf } from '../../src/project/names.js';
import type { Package } from '../../src/project/packages.js';
import type { Run, SourceFile } from '../../src/rewrite/source-file.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { insert } from '../../src/text/edits.js';
import { setJsonValue } from '../../src/text/json.js';
import { indentAt, nextToken, startsLine } from '../../src/text/layout.js';
import { isRenamed } from './renames.js';

const TEST_MATCH = ['**/__tests__/**/*.?([cm])[jt]s?(x)', '**/?(*.)+(spec|test).?([cm])[jt]s?(x)'];
/** babel-jest is what hoists `jest.mock` above the requires. */
const TRANSFORM = { '\\.[cm]?[jt]sx?$': 'babel-jest' };

/** The settings that Jest needs to treat renamed files as it did. */
function newSettings({ project, plan }: Run, pkg: Package): Record<string, string[] | Record<string, string>> {
  const renamed = [...plan.modules.values()].filter(
    (it: Module) => it.host.jest && it.pkg === pkg && isRenamed(it) && markOf(it.newPath),
  );
  if (renamed.length === 0) return {};
  const { keys } = jestConfigOf(project, plan.modules, pkg);
  const findsThem = project.tools.satisfies('jest', '>=30', pkg) && project.tools.versionOf('jest', pkg) !== undefined;
  const needsMatch =
    !findsThem && !keys.includes('testMatch') && renamed.some(({ exposure }) => exposure.runner?.package === 'jest');
  return { ...(needsMatch && { testMatch: TEST_MATCH }), ...(!keys.includes('transform') && { transform: TRANSFORM }) };
}

export function updateJestJson(context: ProjectContext, pkg: Package): void {
  const settings = Object.entries(newSettings(context, pkg));
  const place = settings.length > 0 ? jestConfigOf(context.project, context.plan.modules, pkg).place : undefined;
  if (!place || !('file' in place)) return;
  for (const [key, value] of settings) {
    context.draft.write(place.file, setJsonValue(context.draft.read(place.file) ?? '{}', [...place.keys, key], value));
  }
}

export function updateJestScript(file: SourceFile): void {
  const { module, facts, text, style, run } = file;
  const literal = facts.exports.literalDeclaration?.literal ?? facts.exports.assignment?.value;
  if (!literal || !/(^|\/)jest\.config\.c?js$/.test(module.path) || text[literal.start] !== '{') return;
  const first = nextToken(text, literal.start + 1);
  const separator = startsLine(text, first) && text[first] !== '}' ? style.eol + indentAt(text, first) : ' ';
  for (const [key, value] of Object.entries(newSettings(run, module.pkg))) {
    const code = Array.isArray(value)
      ? `[${value.map((it) => file.quote(it)).join(', ')}]`
      : `{ ${Object.entries(value)
          .map((pair) => pair.map((it) => file.quote(it)).join(': '))
          .join(', ')} }`;
    file.edit(insert(literal.start + 1, `${separator}${key}: ${code},`));
  }
}
