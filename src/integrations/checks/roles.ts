// What each command of a script is for, and which must not be run just to check a migration.
import type { LeftOut, Role } from '../../model/checks.js';
import type { Command } from '../types.js';

/** Of the commands in one step, the first role in this list counts. */
const ROLES: [Role, RegExp][] = [
  ['test', /^(jest|vitest|mocha|ts-mocha|electron-mocha|tap|tape|ava|jasmine|uvu|lab|borp|c8|nyc|istanbul)$/],
  ['lint', /^(eslint(_d)?|standard|semistandard|ts-standard|xo|jshint|tslint|biome|oxlint|gts|publint|attw)$/],
  ['format', /^(prettier|dprint)$/],
  ['types', /^(tsd|tstyche|dtslint|vue-tsc)$/],
  [
    'build',
    /^(tsc|babel|swc|esbuild|tsup|tsdown|tshy|rollup|webpack|ncc|tsc-alias|tsoa|pbjs|pbts|peggy|pegjs|sass|postcss|esmshift)$/,
  ],
  ['copy', /^(rimraf|rm|del|del-cli|cp|cpy|cpx|ncp|copyfiles|mv|mkdir|mkdirp|shx|chmod|echo|true|cd)$/],
];

const has = ({ args }: Command, option: RegExp): boolean => args.some(({ text }) => option.test(text));

function roleOfOne(command: Command): Role | undefined {
  const { program, args } = command;
  if (program === 'tsc' && has(command, /^--noEmit$/)) return 'types';
  if (program === 'node' && has(command, /^--test$/)) return 'test';
  // Steps that esmshift adds to a build: `node -e "fs.writeFileSync('dist/package.json', …)"`, and its helper for ncc.
  if (program === 'node' && has(command, /^fs\.(writeFile|mkdir)Sync\(|ncc-dirname\.mjs$/)) return 'build';
  if (/^(nest|prisma)$/.test(program) && /^(build|generate)$/.test(args[0]?.text ?? '')) return 'build';
  return ROLES.find(([, programs]) => programs.test(program))?.[0];
}

export function roleOf(commands: readonly Command[]): Role | undefined {
  const roles = commands.map(roleOfOne);
  return ROLES.find(([role]) => roles.includes(role))?.[0];
}

/** Whether each command is a known tool, or only starts one. */
export const areKnownTools = (commands: readonly Command[]): boolean =>
  commands.every((it) => roleOfOne(it) !== undefined || commands.some(({ launcher }) => launcher === it));

/** Watchers, dev servers and process managers. */
const NEVER_ENDS =
  /^(nodemon|node-dev|ts-node-dev|tsnd|webpack-dev-server|onchange|chokidar|watchify|tsc-watch|supervisor|pm2.*)$/;
/** Programs that publish, upload, or change a server or a database. */
const REACHES_OUT =
  /^(gh-pages|semantic-release|np|release-it|coveralls|codecov|codeclimate.*|ssh|scp|rsync|curl|aws|gcloud|az|kubectl|heroku|vercel|netlify|surge|terraform|dropdb)$/;
const VERB = '(deploy|publish|release|push|upload|reset|drop|truncate|wipe|seed|migrate)';

/** `deploy`, `db:reset`, `migrate:fresh` and `deploy-prod`. */
export const isRiskyName = (word: string): boolean => new RegExp(`(^|[:_-])${VERB}([:_-]|$)`, 'i').test(word);

/**
 * A command such as `sh scripts/deploy.sh` or `knex migrate:latest`. Known tools and paths of tests do not count:
 * `test/deploy.js` is only named after what it tests.
 */
function namesRiskyAction(command: Command): boolean {
  const role = roleOfOne(command);
  const stemOf = (path: string): string => path.replace(/.*\/|\.\w+$/g, '');
  const isTestPath = (path: string): boolean => /(^|[/.])(tests?|specs?|__tests__)[/.]/.test(path);
  const words = [command.programWord, ...command.args]
    .map(({ text }) => text)
    .filter((it) => !it.startsWith('-') && !isTestPath(it));
  return role === undefined && words.map(stemOf).some(isRiskyName);
}

export function dangerOf(command: Command): LeftOut['why'] | undefined {
  const { program } = command;
  // For these tools, `-w` means watch, also among other letters, as in `rollup -cw`.
  const watches = /^(tsc|webpack|rollup|mocha|babel|sass|tsup|swc)$/.test(program) && has(command, /^-\w?w\w?$/);
  if (
    NEVER_ENDS.test(program) ||
    watches ||
    (has(command, /^(--watch(All)?(=true)?|watch|--inspect-brk.*|--ui)$/) && !isMochaUi(command))
  )
    return 'never ends';
  return REACHES_OUT.test(program) || namesRiskyAction(command) ? 'deploys or resets something' : undefined;
}

/** Mocha's `--ui` names an interface, where Vitest's starts a server. */
const isMochaUi = (command: Command): boolean =>
  /mocha$/.test(command.program) && !has(command, /^--(watch|inspect-brk)/);

/**
 * For each tool: the flags with which it rewrites files, what replaces such a flag so that it only checks, and the flag
 * that makes it fix.
 */
export const FIXING: [program: RegExp, rewrites: RegExp, checks: string, fixes?: string][] = [
  [/^(eslint|standard|semistandard|ts-standard|xo|tslint|oxlint)$/, /^--fix$/, '', '--fix'],
  [/^prettier$/, /^(-w|--write)$/, '--check', '--write'],
  [/^biome$/, /^--(write|apply|fix|unsafe|apply-unsafe)$/, '', '--write'],
  [/^(jest|vitest|ava)$/, /^(-u|--update(Snapshot|-snapshots)?)$/, ''],
];
