import { originOf, strings } from '../../../../../project/tsconfig/chain.js';
import type { TsConfig } from '../../../../../model/tsconfig.js';
import type { ConfigContext } from '../context.js';
import { ConfigEditor, wanting } from '../tsconfig/editor.js';
import { inFolder } from '../../../../../support/paths.js';
import { reliesOnLookup } from './lookups.js';
import { reasonToKeep } from './reason-to-keep.js';
import { needsNoBaseUrl, type Paths, rebaseTargets, writePaths } from './targets.js';

/**
 * The `baseurl-to-paths` transform: removes `baseUrl`, and rewrites `paths` so that each import finds the same file. If
 * the code imports a bare name through `baseUrl`, `paths` gets a catch-all such as `"*": ["./src/*"]`.
 */
export function foldBaseUrl(context: ConfigContext): void {
  if (context.tsconfigs.all.every(({ options }) => options.baseUrl === undefined)) return;
  const editor = new ConfigEditor(context);
  const folded = foldable(editor);
  const homes = new Map(folded.map((config) => [config, editor.origin(config, 'baseUrl')]));
  const lookups = new Set(
    folded.filter((config) => reliesOnLookup(editor, config)).map((config) => lookupKey(editor, config)),
  );
  // Taken before any edit. A config without `baseUrl` may share its `paths` with one that has it.
  const wanted = wanting(editor.projects, (config) => {
    const { paths, baseUrl } = editor.options(config);
    const needsCatchAll = baseUrl !== undefined && folded.includes(config) && lookups.has(lookupKey(editor, config));
    return needsCatchAll ? { ...paths, '*': [inFolder(baseUrl, '*')] } : paths;
  });
  rebaseTargets(editor, folded);
  editor.settle(
    'baseUrl',
    wanting(folded, () => undefined),
  );
  editor.settle('paths', wanted, {
    home: (config) => homes.get(config),
    write: (file, paths) => writePaths(editor, file, paths as Paths),
  });
  for (const config of folded) overrideLooseTargets(editor, config);
}

/** The configs that can lose their `baseUrl`. Reports the others. */
function foldable(editor: ConfigEditor): TsConfig[] {
  const candidates = editor.ownProjects.filter(
    (config) => editor.options(config).baseUrl !== undefined && !editor.context.isLeftAlone?.(config),
  );
  const kept = new Set<string | undefined>();
  for (const config of candidates) {
    const reason = kept.has(editor.origin(config, 'baseUrl')) ? undefined : reasonToKeep(editor, config);
    if (reason === undefined) continue;
    kept.add(editor.origin(config, 'baseUrl'));
    editor.context.report({ code: 'baseurl-kept', ...editor.position(config, 'baseUrl'), details: [reason] });
  }
  return candidates.filter((config) => !kept.has(editor.origin(config, 'baseUrl')));
}

/** Configs with the same `baseUrl` and `paths` share the catch-all, so that neither needs a copy of `paths`. */
const lookupKey = (editor: ConfigEditor, config: TsConfig): string =>
  `${editor.options(config).baseUrl}\n${editor.origin(config, 'paths') ?? editor.origin(config, 'baseUrl')}`;

/**
 * Without `baseUrl`, tsc refuses a target like `src/*`. If an installed base config has one, this overrides `paths`.
 */
function overrideLooseTargets(editor: ConfigEditor, config: TsConfig): void {
  const written = originOf(editor.chain(config), 'paths')?.json.compilerOptions?.paths ?? {};
  if (Object.values(written).flatMap(strings).every(needsNoBaseUrl)) return;
  writePaths(editor, config.path, editor.options(config).paths ?? {});
}
