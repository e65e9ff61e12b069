import { applyMessages } from './apply.js';
import { codeMessages } from './code.js';
import { editMessages } from './edits.js';
import { graphMessages } from './graph.js';
import type { Message } from './message.js';
import { projectMessages } from './project.js';
import { requireMessages } from './requires.js';
import { typescriptMessages } from './typescript.js';

const catalog = {
  ...requireMessages,
  ...codeMessages,
  ...graphMessages,
  ...projectMessages,
  ...typescriptMessages,
  ...editMessages,
  ...applyMessages,
};

export type DiagnosticCode = keyof typeof catalog;

export const messages: Record<DiagnosticCode, Message> = catalog;

/** A diagnostic as a stage raises it, before it is worded and given a line and column. */
export interface Finding {
  code: DiagnosticCode;
  /** Project-relative, as the file was named before the run. */
  file: string;
  /** Offset in the file's original text. */
  at?: number;
  details?: string[];
  /** Another offset in the file. Its line is the last detail. */
  otherAt?: number;
  /** It is dropped if the file's package is left as it is. */
  ifMigrated?: boolean;
  /** A shell command that would mend it. */
  command?: string;
  /** The tool that is in the way, by the name that its users know. The summary groups what is held back by this. */
  tool?: string | undefined;
  /** The finding that forced this one. */
  cause?: Finding;
}

export const fill = (template: string, details: readonly string[] = []): string =>
  template.replace(/\{(\d)\}/g, (_, index: string) => details[Number(index)] ?? '');
