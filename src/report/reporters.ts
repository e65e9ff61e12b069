// The formats of `--reporter`. Each is loaded only when it is asked for.
import type { Outcome } from './outcome.js';

export interface ReportStyle {
  color: boolean;
  /** Print every list in full. */
  verbose: boolean;
  /** Only errors, and what is left to do. */
  quiet?: boolean;
  /** The column at which text is wrapped. */
  width?: number | undefined;
  /** The project's folder within its repository: empty, or ending in a slash. */
  prefix: string;
  /** Whether `esmshift undo` can take a written run back. */
  undoable: boolean;
}

export type Reporter = (outcome: Outcome, style: ReportStyle) => string;

const reporters = {
  pretty: async () => (await import('./pretty/index.js')).pretty,
  json: async () => (await import('./json.js')).json,
  github: async () => (await import('./github.js')).github,
  sarif: async () => (await import('./sarif.js')).sarif,
  markdown: async () => (await import('./markdown.js')).markdown,
  html: async () => (await import('./html/index.js')).html,
} satisfies Record<string, () => Promise<Reporter>>;

export const loadReporter = (name: keyof typeof reporters): Promise<Reporter> => reporters[name]();
