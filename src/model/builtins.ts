/** Loading one of these prints a warning, patches others, or fails in some builds of Node. */
export const NOISY_BUILTINS = /^(punycode|sys|domain|wasi|sqlite|inspector|trace_events|repl|sea|quic|_\w+)(\/|$)/;

export const builtinName = (specifier: string): string => specifier.replace(/^node:/, '');

/** The builtins that have a name without `node:`. Node adds no more of these. */
const BARE =
  /^(assert(\/strict)?|async_hooks|buffer|child_process|cluster|console|constants|crypto|dgram|diagnostics_channel|(dns|fs|inspector|readline|timers)(\/promises)?|domain|events|http[2s]?|module|net|os|path(\/(posix|win32))?|perf_hooks|process|punycode|querystring|repl|stream(\/(consumers|promises|web))?|string_decoder|sys|tls|trace_events|tty|url|util(\/types)?|v8|vm|wasi|worker_threads|zlib|_(http|stream|tls)_\w+)$/;

export const isBuiltin = (specifier: string): boolean => specifier.startsWith('node:') || BARE.test(specifier);
