import { inFolder } from '../../src/support/paths.js';
import { isObject, type Package } from '../../src/project/packages.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { parseJson, removeJsonValue, setJsonValue } from '../../src/text/json.js';

const HOOK = /^ts-node\/register(\/transpile-only)?$/;
/** `require` with the hook as its only entry, in YAML or JavaScript. */
const ONLY_HOOK =
  /\brequire(['"]?:\s*(?:\[\s*|-\s+)?['"]?)ts-node\/register(?=(\/transpile-only)?['"]?\s*(\]|,?\s*$|,\s*\w+:|\}))(?![^\n]*\n\s*- )/m;

/** Mocha passes `loader` on to Node, and ts-node's require hook does not see ES modules. */
export function useTsNodeLoader(context: ProjectContext, pkg: Package): void {
  const { draft, files } = context;
  inJson(context, pkg.path, ['mocha'], pkg.manifest.mocha);
  for (const name of ['json', 'jsonc', 'yml', 'yaml', 'js', 'cjs']) {
    const path = inFolder(pkg.folder, `.mocharc.${name}`);
    const text = files.has(path) ? draft.read(path) : undefined;
    if (text === undefined) continue;
    if (name.startsWith('json')) inJson(context, path, [], parseJson(text, path));
    else draft.write(path, text.replace(ONLY_HOOK, 'loader$1ts-node/esm'));
  }
}

function inJson({ draft }: ProjectContext, path: string, keys: string[], settings: unknown): void {
  const required = isObject(settings) ? [settings.require].flat() : [];
  const index = required.findIndex((name) => typeof name === 'string' && HOOK.test(name));
  if (index === -1) return;
  const loader = String(required[index]).replace('register', 'esm');
  const text = setJsonValue(draft.read(path) ?? '', [...keys, 'loader'], loader, { after: ['require'] });
  draft.write(path, removeJsonValue(text, [...keys, 'require', ...(required.length > 1 ? [index] : [])]));
}
