import childProcess = require('node:child_process');
import fs = require('node:fs');
import path = require('node:path');
import type { PlannedFile, PlanReply, PlanRequest } from './protocol.js' with { 'resolution-mode': 'import' };

type Question = Omit<PlanRequest, 'planned'>;

/** One worker's plans for one transform, so that a project is planned once and not once for each file. */
class Plans {
  private readonly roots = new Set<string>();
  /**
   * Folders whose project is planned. A file there that the plan lacks is one that git ignores, and needs no new plan.
   */
  private readonly folders = new Set<string>();
  private readonly files = new Map<string, PlannedFile>();
  /** The files that jscodeshift has asked for already. */
  private readonly served = new Set<string>();
  private plannedAt = Infinity;

  of(question: Question): PlannedFile | undefined {
    const { file, scope } = question;
    if (scope !== 'project') return askPlanner({ ...question, planned: [] }).files?.[file];
    if (this.isStale(question)) for (const it of [this.roots, this.folders, this.files, this.served]) it.clear();
    if (!this.files.has(file) && !this.folders.has(path.dirname(file))) this.plan(question);
    this.served.add(file);
    return this.files.get(file);
  }

  private plan(question: Question): void {
    if (this.roots.size === 0) this.plannedAt = Date.now();
    const { root, files = {} } = askPlanner({ ...question, planned: [...this.roots] });
    if (root !== undefined) this.roots.add(root);
    this.folders.add(path.dirname(question.file));
    for (const [name, planned] of Object.entries(files)) this.files.set(name, planned);
  }

  /** One jscodeshift run asks for each file once, with the text that was planned. Anything else means a new run. */
  private isStale({ file, source }: Question): boolean {
    const planned = this.files.get(file);
    // A file's time has fractions of a millisecond and `Date.now()` has none, so an older file could look newer.
    const isNewer = (): boolean => Math.floor(fs.statSync(file).ctimeMs) > this.plannedAt;
    return this.served.has(file) || (planned ? planned.before !== source : isNewer());
  }
}

/**
 * Plans in a child process. jscodeshift passes all that a worker requires through Babel, and Jest has a loader of its
 * own. Neither can load our ES modules, and neither affects a child process.
 */
function askPlanner(request: PlanRequest): PlanReply {
  const { status, stdout, stderr, error } = childProcess.spawnSync(
    process.execPath,
    [path.join(__dirname, 'planner.js')],
    { input: JSON.stringify(request), encoding: 'utf8', maxBuffer: Infinity },
  );
  if (status !== 0) throw new Error(`esmshift could not plan ${request.file}: ${stderr || error?.message}`);
  const reply = JSON.parse(stdout) as PlanReply;
  if (reply.error !== undefined) throw new Error(`esmshift: ${reply.error}`);
  return reply;
}

export = Plans;
