// Splits a script into the steps that are safe to run, following its `pre` and `post` scripts (its "hooks") and the
// scripts that it calls.
import { partsOf, type Word } from '../../formats/shell.js';
import type { Check, LeftOut, Role, Step } from '../../model/checks.js';
import type { Package } from '../../model/package.js';
import type { Edit, Span } from '../../model/text.js';
import { inFolder } from '../../support/paths.js';
import { applyEdits, replace } from '../../text/edits.js';
import { launchersOf } from '../commands/arguments.js';
import type { Command, Toolbox } from '../types.js';
import { hasCoverageGate } from './coverage.js';
import { areKnownTools, dangerOf, FIXING, isRiskyName, roleOf } from './roles.js';
import { type ScriptCall, scriptCallsOf } from './script-calls.js';

const MAX_DEPTH = 8;
/** `cd app` or `export CI=1`. Each step runs in a shell of its own, so these are repeated before every later step. */
const CHANGES_SHELL = /^(cd|export|set|source|\.) /;

/** What a script inherits from the one that calls it. */
interface Caller {
  env: Record<string, string>;
  isInHook: boolean;
  depth: number;
}

/** The text of a script between two `&&`. */
interface Part extends Span {
  script: ScriptCall;
  line: string;
  /** The `cd` and `export` before it. */
  prefix: string;
  /** The arguments that the calling script passes on, if this is the last part. */
  suffix: string;
  commands: Command[];
}

/**
 * Collects the steps of one script. They run one by one, so that a linter that fails in `eslint . && mocha` does not
 * hide the tests, and a step that deploys can be left out.
 */
export class StepFinder {
  private readonly found: Pick<Check, 'steps' | 'leftOut'> = { steps: [], leftOut: [] };
  private readonly tools: Toolbox;
  /** The role of a step of no known tool, such as `node check.js`. */
  private readonly role: Role;

  constructor(tools: Toolbox, role: Role) {
    this.tools = tools;
    this.role = role;
  }

  of(pkg: Package, script: string): Pick<Check, 'steps' | 'leftOut'> {
    this.addWithHooks({ pkg, script, args: '' }, { env: {}, isInHook: false, depth: 0 });
    return this.found;
  }

  private addWithHooks(call: ScriptCall, caller: Caller): void {
    const hook = (when: string): void =>
      this.add({ ...call, script: when + call.script, args: '' }, { ...caller, isInHook: true });
    if (caller.depth > MAX_DEPTH) return;
    hook('pre');
    this.add(call, caller);
    hook('post');
  }

  private add(call: ScriptCall, caller: Caller): void {
    const parts = this.partsOf(call);
    const ordinals = new Map<Role, number>();
    for (const [index, part] of parts.entries()) {
      const calls = this.callsIn(part);
      if (calls) {
        this.addCalls(calls, part, caller);
        continue;
      }
      const why = this.whyNot(part, caller);
      // The rest of a hook may count on the step that is left out.
      if (why) for (const it of caller.isInHook ? parts.slice(index) : [part]) this.leaveOut(it, why);
      if (why && caller.isInHook) return;
      if (why) continue;
      const role = roleOf(part.commands) ?? (/^(pre|post)?(build|compile)/.test(call.script) ? 'build' : this.role);
      ordinals.set(role, (ordinals.get(role) ?? 0) + 1);
      this.found.steps.push(
        this.stepOf(
          part,
          role,
          `${call.pkg.folder} ${call.script} ${this.keyOfArguments(call)} ${role} ${ordinals.get(role)}`,
          caller,
        ),
      );
    }
  }

  /** `--runner` changes the flags in `npm test -- --runInBand`, so they are then no part of a step's key. */
  private keyOfArguments({ args }: ScriptCall): string {
    return this.tools.options.runner ? args.replace(/(^| )(-|["'])\S+/g, '').trim() : args;
  }

  private addCalls(calls: ScriptCall[], part: Part, caller: Caller): void {
    const variables = part.commands.flatMap((it) => it.variables).map(({ name, value }) => [name, value.text]);
    const inner = { ...caller, env: { ...caller.env, ...Object.fromEntries(variables) }, depth: caller.depth + 1 };
    for (const call of calls)
      if (isRiskyName(call.script))
        this.found.leftOut.push({
          file: call.pkg.path,
          command: `npm run ${call.script}`,
          why: 'deploys or resets something',
        });
      else
        this.addWithHooks(
          { ...call, args: `${call.args}${call.args && part.suffix}${call.args ? '' : part.suffix.trim()}` },
          inner,
        );
  }

  private leaveOut({ script, line, start, end }: Part, why: LeftOut['why']): void {
    this.found.leftOut.push({ file: script.pkg.path, command: line.slice(start, end), why });
  }

  private partsOf(script: ScriptCall): Part[] {
    const { pkg, args } = script;
    const snippet = this.tools.settingsOf(pkg.path)?.get('scripts', script.script)?.snippet;
    // `npm init` writes `echo "Error: no test specified" && exit 1`.
    if (!snippet || /no test specified/.test(snippet.text)) return [];
    const own = this.tools.commands.filter(({ by }) => by.file === pkg.path && by.scope === script.script);
    const spans = partsOf(snippet.text);
    const textOf = ({ start, end }: Span): string => snippet.text.slice(start, end);
    return spans.flatMap((span, index) => {
      const isInside = (it: Command): boolean => {
        const { start } = (launchersOf(it).at(-1) ?? it).programWord;
        return span.start <= start && start < span.end;
      };
      const prefix = spans
        .slice(0, index)
        .map(textOf)
        .filter((it) => CHANGES_SHELL.test(it))
        .map((it) => `${it} && `)
        .join('');
      const suffix = args && index === spans.length - 1 ? ` ${args}` : '';
      const part = { ...span, script, line: snippet.text, prefix, suffix, commands: own.filter(isInside) };
      return CHANGES_SHELL.test(textOf(span)) && part.commands.length === 0 ? [] : withoutUpload(part);
    });
  }

  /** The scripts that a part calls, if it does nothing else: `npm run lint`, or `cross-env CI=1 npm test`. */
  private callsIn({ commands, line, start, end }: Part): ScriptCall[] | undefined {
    const first = commands.find(({ program }) => !/^(cross-env|env)$/.test(program));
    const isAlone =
      commands.filter(({ launcher }) => !launcher).length === 1 && !/[|<>;$`]/.test(line.slice(start, end));
    return first && isAlone ? scriptCallsOf(first, this.tools) : undefined;
  }

  /** Why a part must not be run, if it must not. */
  private whyNot({ commands }: Part, { isInHook, depth }: Caller): LeftOut['why'] | undefined {
    // `nyc npm test` runs as one step, so all behind it must be safe.
    const inner = commands
      .flatMap((it) => scriptCallsOf(it, this.tools) ?? [])
      .flatMap((call) => {
        const finder = new StepFinder(this.tools, this.role);
        finder.addWithHooks(call, { env: {}, isInHook, depth: depth + 1 });
        return finder.found.leftOut;
      });
    const isUnknown = isInHook && !areKnownTools(commands);
    return (
      commands.map(dangerOf).find(Boolean) ??
      inner[0]?.why ??
      (isUnknown ? 'is in a hook, and is no known build, lint or test tool' : undefined)
    );
  }

  private stepOf(part: Part, role: Role, key: string, caller: Caller): Step {
    const {
      line,
      start,
      end,
      prefix,
      suffix,
      commands,
      script: { pkg, script },
    } = part;
    const isHere = (word: Word): boolean => word.line.text === line && start <= word.start && word.end <= end;
    const textWith = (edits: Edit[]): string =>
      applyEdits(
        line.slice(start, end),
        edits.map((it) => ({ ...it, start: it.start - start, end: it.end - start })),
      ).trim();
    const { checking, fixing } = flagEditsOf(commands.filter(({ programWord }) => isHere(programWord)));
    const settings = new Map(
      commands
        .flatMap(({ variables }) => variables)
        .filter(({ name, word }) => name === 'NODE_OPTIONS' && isHere(word))
        .map((it) => [it.word.start, it]),
    );
    const withOption = (option: string): Edit[] =>
      [...settings.values()].map(({ word, value }) =>
        replace(word, `NODE_OPTIONS="${`${value.text} ${option}`.replaceAll('"', '\\"')}"`),
      );
    const label = textWith(checking) + suffix;
    return {
      key,
      label,
      command: (option) => prefix + textWith([...checking, ...(option ? withOption(option) : [])]) + suffix,
      fixCommand: fixing && prefix + textWith(fixing) + suffix,
      folder: pkg.folder,
      env: { ...variablesOfScript(pkg, script, this.tools), ...caller.env },
      role,
      programs: commands.map(({ program }) => program),
      hasCoverageGate: commands.some((it) => hasCoverageGate(it, this.tools)),
    };
  }
}

/** Cuts the upload off `nyc report --reporter=text-lcov | coveralls`. */
function withoutUpload(part: Part): Part {
  const last = part.commands.findLast(({ launcher }) => !launcher);
  const pipe = last && dangerOf(last) ? /\s*\|\s*$/.exec(part.line.slice(0, last.programWord.start)) : undefined;
  return pipe
    ? { ...part, end: pipe.index, commands: part.commands.filter((it) => it !== last && it.launcher !== last) }
    : part;
}

/**
 * Edits for two forms of a command. `checking` keeps `eslint --fix`, `prettier --write` and `jest -u` from rewriting
 * files. `fixing` adds the tool's flag for fixing, if it has one.
 */
function flagEditsOf(commands: Command[]): { checking: Edit[]; fixing: Edit[] | undefined } {
  const known = commands.flatMap((command) =>
    FIXING.filter(([name]) => name.test(command.program)).map((flags) => ({ command, flags })),
  );
  const checking = known.flatMap(({ command, flags: [, rewrites, checks] }) =>
    command.args.filter(({ text }) => rewrites.test(text)).map((it) => replace(it, checks)),
  );
  const [{ command, flags: [, rewrites, , fixes] = [] } = {}] = known;
  if (!command || !fixes) return { checking, fixing: undefined };
  const last = command.args.at(-1) ?? command.programWord;
  // `biome ci` takes no `--write`.
  const verbs = command.args
    .filter(({ text }) => command.program === 'biome' && text === 'ci')
    .map((it) => replace(it, 'check'));
  const isFixing = command.args.some(({ text }) => rewrites?.test(text));
  return { checking, fixing: isFixing ? [] : [...verbs, replace({ start: last.end, end: last.end }, ` ${fixes}`)] };
}

/** The environment variables that npm would set for a script, since its steps run without npm. */
function variablesOfScript(
  { manifest, path, folder }: Package,
  script: string,
  { files }: Toolbox,
): Record<string, string> {
  const config = Object.entries(manifest.config ?? {}).map(([name, value]) => [
    `npm_package_config_${name}`,
    String(value),
  ]);
  return {
    npm_lifecycle_event: script,
    npm_package_name: manifest.name ?? '',
    npm_package_version: String(manifest.version ?? ''),
    npm_package_json: files.absolute(path),
    INIT_CWD: files.absolute(inFolder(folder)),
    ...Object.fromEntries(config),
  };
}
