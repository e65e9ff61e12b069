// Records the Node versions that a project pins in Dockerfiles, workflows and the like.
import type { Setting } from '../formats/settings/setting.js';
import type { ToolRef } from '../model/claims.js';
import type { NodePin } from '../model/package-uses.js';
import type { ReadContext } from './types.js';

/** Records the version in `node:20.11-alpine`, `nodejs20.x`, `v20` or `20.x`, if there is one. */
export function pinNode(
  { describePackage, tools }: ReadContext,
  by: ToolRef,
  text: string | undefined,
  more: Pick<NodePin, 'lacksManifest'> = {},
): void {
  const version = /^(?:(?:.*\/)?node(?:js)?:?|v|[~=] *)?(\d+(?:\.\d+){0,2})/.exec(text?.trim() ?? '')?.[1];
  if (version) describePackage(by, tools.packages.of(by.file).folder, { pinsNode: { version, ...more } });
}

/** The same for a setting, which may be a number or a list, as in `node-version: [20, 22]`. */
export function pinSetting(context: ReadContext, tool: string, setting: Setting | undefined): void {
  for (const { file, at, scalar } of setting?.items ?? []) pinNode(context, { tool, file, at }, String(scalar));
}

/** Every value under a key, at any depth. */
export const valuesUnder = (setting: Setting | undefined, key: RegExp): Setting[] =>
  setting?.content.kind === 'list'
    ? setting.items.flatMap((it) => valuesUnder(it, key))
    : [...(setting?.entries ?? [])].flatMap(([name, it]) => (key.test(name) ? [it] : valuesUnder(it, key)));
