// Which files `prettier --check` covers.

import { globMatcher } from '../../project/globs.js';
import { inFolder, isUnder } from '../../support/paths.js';
import { parseArguments, hasOption } from '../commands/arguments.js';
import { perProject } from '../toolbox.js';
import type { Toolbox } from '../types.js';

/** The operands of each `prettier --check` or `prettier --list-different`. */
const checkedBy = perProject((tools: Toolbox) =>
  tools.commandsOf('prettier').flatMap(({ args, bases: [base] }) => {
    const parsed = parseArguments(args, { valued: /^--(config|ignore-path|log-?level|plugin|parser)$/ });
    const named = parsed.operands.map(({ text }) => inFolder(base, text));
    return hasOption(parsed, /^(-[cl]|--check|--list-different)$/) ? [named] : [];
  }),
);

/** Whether one of those commands covers a file. An operand with a shell variable in it may cover any. */
export function isChecked(tools: Toolbox, path: string): boolean {
  const covers = (name: string): boolean => name.includes('$') || isUnder(name, path) || globMatcher(name)(path);
  return checkedBy(tools).some((named) => named.length === 0 || named.some(covers));
}
