// What is known of Node's builtin modules and globals, whichever Node runs esmshift.
import { memoize } from '../support/collections.js';
import { BUILTIN_NAMES } from './builtin-names.js';

/** Loading one of these prints a warning, patches others, or fails in some builds of Node. */
export const NOISY_BUILTINS = /^(punycode|sys|domain|wasi|sqlite|inspector|trace_events|repl|sea|quic|_\w+)(\/|$)/;

export const builtinName = (specifier: string): string => specifier.replace(/^node:/, '');

/** The builtins that have a name without `node:`. Node adds no more of these. */
const BARE =
  /^(assert(\/strict)?|async_hooks|buffer|child_process|cluster|console|constants|crypto|dgram|diagnostics_channel|(dns|fs|inspector|readline|timers)(\/promises)?|domain|events|http[2s]?|module|net|os|path(\/(posix|win32))?|perf_hooks|process|punycode|querystring|repl|stream(\/(consumers|promises|web))?|string_decoder|sys|tls|trace_events|tty|url|util(\/types)?|v8|vm|wasi|worker_threads|zlib|_(http|stream|tls)_\w+)$/;

export const isBuiltin = (specifier: string): boolean => specifier.startsWith('node:') || BARE.test(specifier);

const namesOf = memoize((module: string) => new Set(BUILTIN_NAMES[module]?.split(' ')));

/** Whether a builtin has a member on every Node version that the output must run on. */
export const builtinHas = (module: string, name: string, isForNode18: boolean): boolean =>
  namesOf(module).has(name) || (!isForNode18 && namesOf(module).has(`+${name}`));

export const isStandardGlobal = (name: string): boolean => namesOf('globalThis').has(name) || name in Object.prototype;

/** Globals with no setter in some Node version. Assigning one fails silently in sloppy code, and throws in a module. */
export const READ_ONLY_GLOBALS = /^(crypto|navigator|undefined|NaN|Infinity)$/;
