// Chooses names for the variables that a rewrite adds.
import { posix } from 'node:path';
import type { FileFacts } from '../model/facts/index.js';
import { COMMONJS_NAMES, camelCase, isVariableName, upperFirst } from '../support/identifiers.js';

/** Hands out top-level names that collide with nothing in a file. */
export class Names {
  private readonly taken: Set<string>;
  private readonly remembered = new Map<string, string>();

  constructor(facts: FileFacts) {
    this.taken = new Set([...facts.topLevelNames, ...facts.freeNames, ...COMMONJS_NAMES]);
  }

  /** `visible` are the names that enclosing functions and blocks declare where it is used, and that would shadow it. */
  isFree(name: string, visible: readonly string[] = []): boolean {
    return isVariableName(name) && !this.taken.has(name) && !visible.includes(name);
  }

  /** Reserves a name, so that it is not handed out again. */
  claim(name: string): string {
    this.taken.add(name);
    return name;
  }

  /** The same fresh name each time that it is asked for with one key. */
  once(key: string, candidates: readonly string[]): string {
    const name = this.remembered.get(key) ?? this.fresh(candidates);
    this.remembered.set(key, name);
    return name;
  }

  /** The first of the candidates that is free, or else the last with a number. */
  fresh(candidates: readonly (string | undefined)[], visible: readonly string[] = []): string {
    const valid = candidates.filter((name): name is string => name !== undefined && isVariableName(name));
    let name = valid.find((candidate) => this.isFree(candidate, visible));
    for (let number = 2; name === undefined; number++) {
      const numbered = `${valid.at(-1) ?? 'value'}${number}`;
      if (this.isFree(numbered, visible)) name = numbered;
    }
    return this.claim(name);
  }
}

/** What a person would call a module: `./user/model.js` gives the base `model` and the qualified name `userModel`. */
export function namesFor(path: string): { base: string; qualified: string | undefined } {
  const parts = path
    .replace(/^node:/, '')
    .replace(/(\.d)?\.([cm]?[jt]sx?|json)$/, '')
    .split('/')
    .filter((part) => !/^\.*$/.test(part));
  // `cache/lib/index.js` is called `cache`.
  while (parts.length > 1 && /^(index|lib|src|dist)$/.test(parts.at(-1) ?? '')) parts.pop();
  const own = posix.basename(path) === 'package.json' ? 'pkg' : camelCase(parts.at(-1) ?? 'index');
  const folder = parts.length > 1 && !/^(lib|src|dist)$/.test(parts.at(-2) ?? '') ? camelCase(parts.at(-2) ?? '') : '';
  // `migrations/20200718_add_users.js` is a `migration`.
  const numbered = /^\d{3}/.test(own) && folder ? folder.replace(/s$/, '') : `${folder || 'module'}${own}`;
  return {
    base: /^\d/.test(own) ? numbered : own,
    qualified: folder ? folder + upperFirst(own) : undefined,
  };
}
