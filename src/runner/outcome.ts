import type { Finding } from '../model/diagnostics/catalog.js';
import type { Module } from '../model/plan.js';
import { buildReport } from '../report/build.js';
import type { Outcome } from '../report/outcome.js';
import type { Rung } from '../report/types.js';
import type { Analysis } from './analysis.js';
import type { Migration } from './migration.js';
import { nextStepsOf } from './next-steps.js';

/** The transforms that carry out the plan's rungs. Without any of them, its steps down are beside the point. */
const STRUCTURAL = ['require-to-import', 'exports-to-esm', 'package-json'];

function rungOf({ status, format, declaration, edges, facts, config }: Module): Rung | null {
  if (status === 'data' || declaration) return null;
  if (format === 'commonjs') return config?.dual && !facts.traits.commonjs ? 1 : 3;
  const hasBridge = edges.some(
    ({ load, how }) => (load.kind === 'require' || load.kind === 'dynamic') && how === 'require',
  );
  return hasBridge || facts.globals.some(({ kind }) => kind === 'require') ? 2 : 1;
}

export function outcomeOf(analysis: Analysis, migration: Migration, written: boolean, more: Finding[] = []): Outcome {
  const { plan, changes, selected, stillNeeded } = migration;
  const { files, packages, tsconfigs } = analysis.project;
  const isStructural = STRUCTURAL.some((id) => selected.has(id));
  const unread = [...plan.modules.values()].flatMap(({ facts, path, status }) =>
    facts.failure && status !== 'follows' ? { ...facts.failure, file: path } : [],
  );
  const findings = [
    ...packages.findings,
    ...tsconfigs.findings,
    ...(isStructural ? plan.findings : unread),
    ...migration.findings,
    ...more,
  ];
  const modules = [...plan.modules.values()].map((module) => ({
    path: module.path,
    newPath: selected.has('package-json') ? module.newPath : module.path,
    rung: stillNeeded?.length ? null : rungOf(module),
  }));
  const originalText = (path: string): string | undefined => files.read(path);
  const nextSteps = nextStepsOf(analysis, migration, written);
  return {
    report: buildReport({ modules, changes, findings, nextSteps, written, originalText }),
    root: files.root,
    changes,
    originalText,
  };
}
