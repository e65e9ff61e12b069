// The progress bar on stderr.
import type { MigrateOptions, Progress } from '../model/options.js';
import { printable } from '../report/words.js';

const QUIET_MS = 700;
const REDRAW_MS = 80;
const BAR_WIDTH = 24;
export const CLEAR_LINE = '\r\u001b[K';

interface Terminal {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** Shows a bar while `work` runs: only on a terminal, and only once the run has taken `QUIET_MS`. */
export async function withProgress<Result>(
  work: (onProgress: MigrateOptions['onProgress']) => Promise<Result>,
  terminal: Terminal = process.stderr,
): Promise<Result> {
  if (!terminal.isTTY || process.env.TERM === 'dumb') return work(undefined);
  const bar = new ProgressBar(terminal);
  // Events draw while the work blocks the event loop; the timer draws while it waits without events.
  const timer = setInterval(() => bar.update(), REDRAW_MS).unref();
  try {
    return await work((progress) => bar.update(progress));
  } finally {
    clearInterval(timer);
    bar.clear();
  }
}

class ProgressBar {
  private nextDraw = Date.now() + QUIET_MS;
  private latest: Progress | undefined;
  private shown = '';

  constructor(private readonly terminal: Terminal) {}

  update(progress = this.latest): void {
    this.latest = progress;
    if (!progress || Date.now() < this.nextDraw) return;
    this.nextDraw = Date.now() + REDRAW_MS;
    // A line that wraps could not be cleared.
    const line = render(progress).slice(0, (this.terminal.columns || 80) - 1);
    if (line !== this.shown) this.terminal.write(CLEAR_LINE + line);
    this.shown = line;
  }

  clear(): void {
    if (this.shown) this.terminal.write(CLEAR_LINE);
  }
}

function render({ step, done, total }: Progress): string {
  if (total <= 0) return `${printable(step)}…`;
  const filled = Math.round(Math.min(1, done / total) * BAR_WIDTH);
  return `${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${done}/${total} ${printable(step)}`;
}
