// Raises a Node version that a workflow, `.nvmrc` or Dockerfile pins, where it cannot run the new code or the new tools.
import type { Toolbox } from '../integrations/types.js';
import type { FileEdit } from '../model/changes.js';
import type { PackageUses, NodePin } from '../model/package-uses.js';
import { isPinWithin } from '../project/node-version.js';
import { semver } from '../project/tsconfig/libraries.js';
import { groupBy } from '../support/collections.js';
import type { Editing, UpgradeKind } from './types.js';

/** The places whose pins are raised. A cloud runtime such as Lambda's is not: no check here can try a deployment. */
const EDITABLE_PINS = /^(Docker|Compose|CI|GitHub Actions|Volta|\.nvmrc|\.node-version|\.tool-versions)$/;
/** Docker tags such as `node:14-buster` and `node:14-alpine3.12`. Newer Nodes have no images for those systems. */
const OLD_SYSTEM = /^-(alpine)[\d.]+|^(-slim)?-(?:jessie|stretch|buster)/;

/** With `"engines": { "node": ">=24" }`, a workflow's `node-version: 20` is not for the project's own code, and stays. */
const pinsIn = ({ all }: PackageUses, { packages }: Toolbox): NodePin[] =>
  all
    .flatMap(({ nodePins }) => nodePins)
    .filter(({ by }) => EDITABLE_PINS.test(by.tool))
    .filter(({ by, version }) => isPinWithin(version, packages.of(by.file).manifest.engines?.node));

/** The least version in a range that is no lower than the pin, as precise as the pin is. */
function raised(version: string, range: string): string {
  const parts = range.split('||').flatMap((it) => semver().minVersion(it) ?? []);
  const least = parts.find(({ major }) => major >= parseInt(version)) ?? parts[0];
  return (least?.version ?? version).split('.').slice(0, version.split('.').length).join('.');
}

function editOf({ by: { file, at = 0 }, version }: NodePin, text: string, next: string): FileEdit[] {
  const found = new RegExp(String.raw`(?<![\d.])${version.replaceAll('.', '\\.')}(?!\d)|\blts/[a-z]+`, 'gi');
  found.lastIndex = file.endsWith('.tool-versions') ? text.search(/^node(js)? /m) : at;
  const match = found.exec(text);
  if (!match) return [];
  const { index: start, 0: old } = match;
  const rest = /^\S*/.exec(text.slice(start + old.length))?.[0] ?? '';
  // In `node:18@sha256:…` the digest picks the image, so a new tag would change nothing.
  if (rest.includes('@sha256') || (at > 0 && text.slice(at, start).includes('\n'))) return [];
  const [system = '', alpine, slim = ''] = OLD_SYSTEM.exec(rest) ?? [];
  return [{ file, start, end: start + old.length + system.length, text: next + (alpine ? '-alpine' : slim) }];
}

/** Removes a version from a YAML list: from `[18, 20]`, or the line `- 18`. Undefined if it is in no list. */
function removalOf({ by: { file, at = 0 } }: NodePin, text: string): FileEdit | undefined {
  const start = text.lastIndexOf('\n', at) + 1;
  const line = /^ *- *['"]?[\w.]+['"]? *(#.*)?\r?\n/.exec(text.slice(start))?.[0];
  if (line) return { file, start, end: start + line.length, text: '' };
  const item = /\[[^\]]*$/.test(text.slice(start, at)) ? /^['"]?[\w.]+['"]? *, */.exec(text.slice(at))?.[0] : undefined;
  return item === undefined ? undefined : { file, start: at, end: at + item.length, text: '' };
}

function raisePins({ survey, tools, edit }: Editing, ranges: ReadonlyMap<string, string>): void {
  const pins = pinsIn(survey().packageUses, tools);
  for (const [file, own] of groupBy(pins, ({ by }) => by.file)) {
    const [range, text] = [ranges.get(file), tools.files.textOf(file)];
    const sorted = own.slice().sort((a, b) => (a.by.at ?? 0) - (b.by.at ?? 0));
    const versionOf = ({ version }: NodePin): string =>
      range && !isPinWithin(version, range) ? raised(version, range) : version;
    sorted.forEach((pin, index) => {
      const next = sorted[index + 1];
      if (versionOf(pin) === pin.version) return;
      // A matrix would otherwise run one version twice.
      const isRepeated =
        next &&
        parseInt(versionOf(next)) === parseInt(versionOf(pin)) &&
        !text.slice(pin.by.at, next.by.at).includes(':');
      const removal = isRepeated ? removalOf(pin, text) : undefined;
      edit(...(removal ? [removal] : editOf(pin, text, versionOf(pin))));
    });
  }
}

export const nodePins: UpgradeKind = {
  stage: 'follows',
  offer({ findings, packageUses, plan, tools, chosen }) {
    const rangeAt = (file: string): string =>
      (plan.packages.get(tools.packages.of(file)) ?? [...plan.packages.values()][0])?.node.range ?? '*';
    // A new tool is picked to run on the lowest Node that the output targets, and may not run on an older one.
    const addsTools = chosen.some(({ adds }) => Object.keys(adds).length > 0);
    const isTooOld = ({ by: { file }, version }: NodePin): boolean =>
      (addsTools && !isPinWithin(version, rangeAt(file))) ||
      findings.some((it) => it.code === 'node-pinned' && it.file === file);
    const files = [
      ...new Set(
        pinsIn(packageUses, tools)
          .filter(isTooOld)
          .map(({ by }) => by.file),
      ),
    ];
    const ranges = new Map(files.map((file) => [file, rangeAt(file)]));
    const summary = `The pinned Node is raised in ${files.join(', ')}.`;
    return files.length > 0
      ? [
          {
            id: 'node',
            folder: '',
            summary,
            kind: 'swap',
            adds: {},
            programs: [],
            prepare: (editing) => raisePins(editing, ranges),
          },
        ]
      : [];
  },
};
