// Whether anything in a project still uses a tool, so that it cannot be removed. This searches text, and errs towards
// keeping it.
import { posix } from 'node:path';
import type { Package } from '../model/package.js';
import type { Toolbox } from '../integrations/types.js';
import { readManifest } from '../project/tsconfig/manifest.js';
import { pathsUnder } from '../support/collections.js';
import { rangesIn } from './manifest.js';
import { escapeRegExp } from '../support/identifiers.js';

/** Prose, lockfiles, lists of ignored files and settings for update bots name a tool without using it. */
const ONLY_MENTIONS =
  /\.(mdx?|txt|rst|adoc|map|snap|log|lockb?|png|jpe?g|gif|ico|woff2?|zip|t?gz|pdf)$|(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|\.?[\w.-]*ignore|dependabot\.ya?ml|\.?renovate[\w.]*|LICEN[CS]E\w*|\.pnp\..*|\.yarn\/.*)$/i;

/** Files that need a tool without naming it: Jest loads `jest.config.ts` through ts-node. */
const NEEDED_BY: Record<string, RegExp> = {
  'ts-node': /(^|\/)(jest|webpack|karma|rollup)[\w.-]*\.[cm]?ts$|(^|\/)(knexfile|gulpfile|ormconfig)\.ts$/,
};

/** The packages that are used by the name of their command. */
const COMMANDS: Record<string, string> = { '@babel/node': 'babel-node' };

function textThatCounts({ files }: Toolbox, path: string): string {
  if (posix.basename(path) !== 'package.json') return files.read(path) ?? '';
  const fields = Object.entries(readManifest(files, path));
  return JSON.stringify(fields.filter(([key]) => !/^(dependencies|devDependencies|description|keywords)$/.test(key)));
}

/**
 * Whether another dependency requires it as a peer. An optional peer does not count: a config would name it if it were
 * used.
 */
function isPeerOfAnother(
  { files, installed }: Toolbox,
  pkg: Package,
  name: string,
  leaving: readonly string[],
): boolean {
  const others = Object.keys({ ...pkg.manifest.dependencies, ...pkg.manifest.devDependencies }).filter(
    (it) => !leaving.includes(it),
  );
  return others.some((other) => {
    const manifest = readManifest(files, `${installed.folderOf(other, pkg)}/package.json`) as Record<string, unknown>;
    return name in rangesIn(manifest, 'peerDependencies') && !(name in rangesIn(manifest, 'peerDependenciesMeta'));
  });
}

/**
 * `leaving` are the packages that are removed along with it, and `except` the files that do not count: a committed
 * bundle, for one, may hold a copy of package.json with all its dependencies.
 */
export function isUsed(
  tools: Toolbox,
  pkg: Package,
  name: string,
  { leaving = [], except = [] }: { leaving?: readonly string[]; except?: readonly string[] } = {},
): boolean {
  const { files, packages } = tools;
  const written = COMMANDS[name] ?? name.replace(/^@types\//, '');
  const word = escapeRegExp(written);
  // In source files the name must be in a string or the shebang, so that a mention in a comment does not count.
  const [inCode, elsewhere] = [
    new RegExp(`['"\`](?:[^'"\`\\n]*[ =/])?${word}(?![\\w-])|^#!.*\\b${word}\\b`, 'm'),
    new RegExp(`(?<![\\w.@-])${word}(?![\\w-])`),
  ];
  const hasOwnCopy = (path: string): boolean =>
    packages.of(path) !== pkg && name in rangesIn(packages.of(path).manifest, 'devDependencies');
  const names = (path: string): boolean => {
    const text = textThatCounts(tools, path);
    return text.includes(written) && (files.isSource(path) ? inCode : elsewhere).test(text);
  };
  const paths = pathsUnder(files.paths, pkg.folder).filter(
    (it) => !ONLY_MENTIONS.test(it) && !hasOwnCopy(it) && !except.includes(it),
  );
  return paths.some((it) => NEEDED_BY[name]?.test(it) || names(it)) || isPeerOfAnother(tools, pkg, name, leaving);
}

/**
 * ts-node 9 brings source-map-support along, and many a `.mocharc` requires that without declaring it. It has to be
 * declared once ts-node is raised or removed.
 */
export function broughtByTsNode(tools: Toolbox, pkg: Package): Record<string, string> {
  const name = 'source-map-support';
  const version = tools.installed.isDeclared(name, pkg) ? undefined : tools.installed.versionOf(name, pkg);
  return version !== undefined && isUsed(tools, pkg, name) ? { [name]: `^${version}` } : {};
}
