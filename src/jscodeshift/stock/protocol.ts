// The JSON messages between a jscodeshift worker (plans.cts) and the planner's process (planner.ts).
/** What the transform in a jscodeshift worker asks of the planner's process. */
export interface PlanRequest {
  /** The transform's id. */
  id: string;
  /** Absolute, with links resolved. */
  file: string;
  /** Without a byte-order mark. */
  source: string;
  /** What is planned: the file's project, a fixture of `testUtils`, or a text that has no file. */
  scope: 'project' | 'fixture' | 'text';
  options: { node?: string; target?: string };
  /** The roots whose plans the worker already has. */
  planned: string[];
}

export interface PlannedFile {
  before: string;
  /** Left out if the file stays as it is. */
  after?: string;
  messages: string[];
}

export interface PlanReply {
  /** Left out if the plan holds for the requested text alone. */
  root?: string;
  /** By absolute path. Left out if the worker has them. */
  files?: Record<string, PlannedFile>;
  error?: string;
}
