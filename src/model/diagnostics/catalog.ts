// Every diagnostic by its code, and the `Finding` with which a stage raises one.
import { codeMessages } from './code.js';
import { editMessages } from './edits.js';
import { generatedMessages } from './generated.js';
import { graphMessages } from './graph.js';
import type { Message } from './message.js';
import { packageMessages } from './packages.js';
import { renameMessages } from './renames.js';
import { requireMessages } from './requires.js';
import { toolMessages } from './tools.js';
import { typescriptMessages } from './typescript.js';
import { unreadableMessages } from './unreadable.js';
import { verifyMessages } from './verify.js';

const catalog = {
  ...requireMessages,
  ...codeMessages,
  ...graphMessages,
  ...unreadableMessages,
  ...packageMessages,
  ...generatedMessages,
  ...renameMessages,
  ...toolMessages,
  ...typescriptMessages,
  ...editMessages,
  ...verifyMessages,
};

export type DiagnosticCode = keyof typeof catalog;

export const messages: Record<DiagnosticCode, Message> = catalog;

/**
 * A diagnostic as a stage raises it: a code, a place and the values for the message's placeholders. Stages compare and
 * chain findings as plain data. Only the report turns one into text, with a line and a column.
 */
export interface Finding {
  code: DiagnosticCode;
  /** Project-relative, as the file was named before the run. */
  file: string;
  /** Offset in the file's original text. */
  at?: number;
  /** The values for `{0}`, `{1}` in the message. */
  details?: string[];
  /** A second offset in the file, whose line number is appended to `details`. `load-order` names a line this way. */
  otherAt?: number;
  /** Drop this finding if the file's package ends up not being migrated. */
  ifMigrated?: boolean;
  /** A shell command that would fix the problem, such as `npx eslint --fix main.js`. */
  command?: string;
  /** The tool that is in the way, such as `proxyquire`. The summary groups files that stay CommonJS by this. */
  tool?: string | undefined;
  /** The finding that forced this one. */
  cause?: Finding;
}

/** Puts `details` in place of `{0}`, `{1}` in a message's text. */
export const fill = (template: string, details: readonly string[] = []): string =>
  template.replace(/\{(\d)\}/g, (_, index: string) => details[Number(index)] ?? '');
