// The process that plans for a jscodeshift worker: a request on stdin, the reply on stdout.
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { findProjectRoot } from '../../project/find-project.js';
import type { PlanReply, PlanRequest } from './protocol.js';

/** If no project is found, the working directory counts as the root, as it does for the esmshift command. */
function rootFor(file: string): string {
  return findProjectRoot(file) ?? (file.startsWith(process.cwd() + path.sep) ? process.cwd() : path.dirname(file));
}

async function answer(request: PlanRequest): Promise<PlanReply> {
  const root = request.scope === 'project' ? rootFor(request.file) : undefined;
  if (root !== undefined && request.planned.includes(root)) return { root };
  const { planAlone, planProject } = await import('./plan-request.js');
  return { root, files: root === undefined ? planAlone(request) : planProject(root, request) };
}

const reply = await answer((await json(process.stdin)) as PlanRequest).catch((error: Error): PlanReply => ({
  error: error.message,
}));
process.stdout.write(JSON.stringify(reply));
