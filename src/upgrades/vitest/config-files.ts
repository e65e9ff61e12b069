// Replaces Jest's config files with Vitest's, and writes the set-up files that those need.
import { posix } from 'node:path';
import { isBuiltin } from 'node:module';
import { suitesOf } from '../../integrations/tools/test-runners/jest/suites.js';
import type { SurveyedModule } from '../../model/graph.js';
import type { Style } from '../../model/text.js';
import { folderOf, inFolder, isUnder, relativePath, relativeSpecifier } from '../../support/paths.js';
import { printExport } from '../../text/print.js';
import { quoted } from '../../text/style.js';
import { Code } from '../../text/values.js';
import type { Editing } from '../types.js';
import {
  aliasesOf,
  printConfig,
  projectSettingsOf,
  runSettingsOf,
  UNSUPPORTED_SETTINGS,
  unsupportedReporters,
} from './config.js';
import { coverageOf } from './coverage.js';
import type { JestSettings } from './jest-settings.js';
import { VITEST_SPECIFIERS, type Needs } from './packages.js';
import { environmentVariablesOf, setupLinesOf } from './setup.js';
import { packageMocksOf } from './sources.js';
import { testFilesOf } from './test-files.js';
import { regExpOf } from '../../integrations/tools/test-runners/jest/transformers.js';
import { pathsUnder } from '../../support/collections.js';
import { parseTree } from '../../integrations/sources.js';
import { escapeRegExp } from '../../support/identifiers.js';

/** `@Injectable()` at the start of a line, or `(@Inject(X) x)`. A JSDoc tag has a `*` before it. */
const DECORATOR = /(^|[(,{;]|\bexport)[ \t]*@[A-Za-z_$]/m;

/** One key for each `afterEach` and `afterAll`. Two hooks of one kind in the same block have the same key. */
function afterHooksIn(path: string, text: string): string[] {
  const tree = /\bafter(Each|All)\(/.test(text) ? parseTree(path, text) : undefined;
  return ['afterEach', 'afterAll'].flatMap(
    (name) => tree?.free.get(name)?.map(({ scope }) => `${name} ${scope.closure?.path.node.start}`) ?? [],
  );
}

export class ConfigWriter {
  private readonly all: readonly JestSettings[];
  private readonly needs: Needs;
  private readonly style: Style;
  private readonly editing: Editing;

  constructor(all: readonly JestSettings[], needs: Needs, style: Style, editing: Editing) {
    [this.all, this.needs, this.style, this.editing] = [all, needs, style, editing];
  }

  write(settings: JestSettings): void {
    const { tools, draft } = this.editing;
    const { config } = settings;
    const inline = this.all.filter((it) => it !== settings && it.config.file === config.file);
    const listed = settings.texts('projects').map((it) => {
      const path = settings.pathOf(it);
      return /\.[cm]?[jt]s(on)?$/.test(path)
        ? path.replace(/(package|jest([\w.-]*))\.\w+$/, (_, __, rest = '.config') => `vitest${rest}.mjs`)
        : `${path}/vitest.config.mjs`;
    });
    const projects = [...listed, ...inline.map((it) => this.projectOf(it))];
    const readsLcov = tools.files.paths.some(
      (it) =>
        /\.(ya?ml|properties|sh)$|package\.json$/.test(it) && /lcov|codecov|coveralls/i.test(tools.files.textOf(it)),
    );
    const own = projects.length > 0 ? { test: { projects } } : this.projectOf(settings);
    const test = {
      ...own.test,
      globalSetup: this.globalSetupOf(settings),
      ...runSettingsOf(settings),
      coverage: coverageOf(settings, inline, readsLcov),
    };
    draft.write(
      settings.newFile,
      printConfig({ ...own, test }, this.style, this.needs.needsSwc ? [['swc', 'unplugin-swc']] : []),
    );
    this.reportUnsupported(settings);
  }

  private projectOf(settings: JestSettings): { test: object; [key: string]: unknown } {
    const { project, draft } = this.editing;
    const suites = suitesOf(settings.config, project);
    const setups = ['setupFiles', 'setupFilesAfterEnv']
      .flatMap((key) => settings.texts(key))
      .map((it) => settings.moduleOf(it));
    const hooksIn = (path: string): string[] => afterHooksIn(path, draft.read(path) ?? '');
    const inSetup = setups.flatMap((it) => hooksIn(inFolder(settings.base, it)));
    const hasSiblingHooks = suites.map((it) => [...inSetup, ...hooksIn(it)]).some((it) => new Set(it).size < it.length);
    const options = project.tsconfigs.of(suites[0] ?? '')?.options;
    // Many a tsconfig allows decorators in a project that has none.
    const hasDecorators = (): boolean => project.sources.some((it) => DECORATOR.test(project.files.textOf(it)));
    const decorator =
      options?.experimentalDecorators && hasDecorators() && !this.needs.needsSwc
        ? { legacy: true, emitDecoratorMetadata: options.emitDecoratorMetadata }
        : undefined;
    const { name, ...rest } = projectSettingsOf(settings);
    return {
      plugins: this.needs.needsSwc ? [new Code('swc.vite()')] : undefined,
      oxc: this.needs.release.major > 3 ? { decorator } : undefined,
      resolve: { alias: aliasesOf(settings) },
      test: {
        name,
        globals: true,
        ...testFilesOf(settings, suites, project),
        setupFiles: [...this.setupFileOf(settings), ...setups.map((it) => VITEST_SPECIFIERS[it] ?? it)],
        env: environmentVariablesOf(settings, project, this.style),
        ...rest,
        ...this.nodeOptions(),
        // Vitest 5 clears mocks before each test by default, and Jest does not.
        ...(this.needs.release.major >= 5 && !rest.clearMocks && { clearMocks: false }),
        // Vitest runs two `afterEach` of one block in reverse order, and Jest in the order written.
        sequence: hasSiblingHooks ? { hooks: 'list' } : undefined,
      },
    };
  }

  private nodeOptions(): object {
    const options = this.needs.needsTsx ? { execArgv: ['--import=tsx'] } : {};
    return this.needs.release.major > 3 ? options : { poolOptions: { forks: options } };
  }

  private setupFileOf(settings: JestSettings): string[] {
    const { project, draft, moved } = this.editing;
    const path = settings.newFile.replace(/(\.config)?([\w.-]*?)\.mjs$/, '$2.setup.mjs').replace('.config', '');
    const mocks = [...packageMocksOf(settings, this.editing)].filter(([name]) => !isBuiltin(name));
    const specifiers = mocks.map(([name, file]): [string, string | undefined] => [
      name,
      file && relativeSpecifier(folderOf(path), file),
    ]);
    const lines = setupLinesOf(settings, new Map(specifiers), project, this.style);
    if (lines.length === 0) return [];
    draft.write(path, lines.map((it) => it + this.style.eol).join(''));
    moved.add(path);
    return [relativeSpecifier(settings.base, path)];
  }

  /**
   * Vitest has no `globalTeardown`. It takes `setup` and `teardown` from one file, so one is written that re-exports
   * both.
   */
  private globalSetupOf(settings: JestSettings): string | undefined {
    const [setup, teardown] = ['globalSetup', 'globalTeardown'].map(
      (key) => settings.texts(key).map((it) => settings.moduleOf(it))[0],
    );
    if (teardown === undefined) return setup;
    const path = inFolder(settings.base, 'vitest.global-setup.mjs');
    const lines = Object.entries({ setup, teardown }).flatMap(([name, from]) =>
      from ? printExport([['default', name]], this.style, quoted(from, this.style)) + this.style.eol : [],
    );
    this.editing.draft.write(path, lines.join(''));
    return `./${relativePath(settings.base, path)}`;
  }

  private reportUnsupported(settings: JestSettings): void {
    const names = [
      ...UNSUPPORTED_SETTINGS.filter((key) => settings.config.own?.get(key)).map((it) => `setting \`${it}\``),
      ...unsupportedReporters(settings).map((it) => `reporter \`${it}\``),
    ];
    for (const name of names)
      this.editing.report({
        code: 'not-moved-to-vitest',
        file: settings.config.file,
        details: [`Jest's ${name} was left out.`],
      });
  }
}

/**
 * Removes the aliases that no specifier matches any more. The migration turns most into `#imports` or relative paths.
 */
export function dropIdleAliases({ tools, project, set }: Editing, folder: string): void {
  const texts = pathsUnder(project.sources, folder).map((it) => project.files.textOf(it));
  const specifiers = [
    ...new Set(
      texts.flatMap(
        (it) => it.match(/(?<=(?:from |import |(?:import|require|[mM]ock|Actual)(?:<.*>)?\()['"])[^'"]+/g) ?? [],
      ),
    ),
  ];
  for (const file of tools.filesNamed(/^vitest[\w.-]*\.mjs$/).filter((it) => isUnder(folder, it))) {
    const aliases = tools.settingsOf(file)?.get('resolve', 'alias')?.items ?? [];
    const idle = aliases.flatMap((it, index) =>
      specifiers.some((name) => regExpOf(it.get('find')?.scalar)?.test(name)) ? [] : index,
    );
    if (idle.length > 0 && idle.length === aliases.length) set(file, ['resolve'], undefined);
    else for (const index of idle.slice().reverse()) set(file, ['resolve', 'alias', index], undefined);
  }
}

/**
 * Removes Jest's configs, and files such as `jest.config.base.js` that only they load. Ignore files, Dockerfiles,
 * workflows and settings that named a config get the new name.
 */
export function removeJestConfigs(
  all: readonly JestSettings[],
  modules: ReadonlyMap<string, SurveyedModule>,
  folder: string,
  { tools, draft, set }: Editing,
): void {
  const files = new Set(all.map(({ config }) => config.file));
  for (const file of files)
    for (const { to } of modules.get(file)?.edges ?? [])
      if (to && posix.basename(to.path).includes('jest')) files.add(to.path);
  for (const file of files)
    if (posix.basename(file) === 'package.json') set(file, ['jest'], undefined);
    else if (modules.get(file)?.importers.every(({ from }) => files.has(from.path)) !== false) draft.remove(file);
  const names = new Map(all.map(({ config, newFile }) => [posix.basename(config.file), posix.basename(newFile)]));
  names.delete('package.json');
  const mayNameConfigs = tools.files.paths.filter(
    (it) =>
      isUnder(folder, it) &&
      !files.has(it) &&
      /(^|\/)(\.[\w-]+ignore|Dockerfile.*|\.eslintrc.*|eslint\.config\.\w+)$|\.(ya?ml|json|properties|sh)$/.test(it) &&
      !/lock\b|tsconfig/.test(it),
  );
  for (const path of mayNameConfigs)
    draft.write(
      path,
      [...names].reduce(
        (text, [old, next]) => text.replace(new RegExp(`${escapeRegExp(old)}\\b`, 'g'), next),
        draft.textOf(path),
      ),
    );
}
