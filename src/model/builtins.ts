/** Loading one of these prints a warning, patches others, or fails in some builds of Node. */
export const NOISY_BUILTINS = /^(punycode|sys|domain|wasi|sqlite|inspector|trace_events|repl|sea|quic|_\w+)(\/|$)/;

export const builtinName = (specifier: string): string => specifier.replace(/^node:/, '');
