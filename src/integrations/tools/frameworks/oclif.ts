// oclif: keeps its commands and hooks loadable, and tells its `run()` where the project is.
import { accessOn, callOf, endOf, memberName, startOf } from '../../../analyze/syntax/nodes.js';
import type { SmallEdit } from '../../../model/approach.js';
import type { Loads } from '../../../model/claims.js';
import { isConverted } from '../../../model/plan.js';
import { insert } from '../../../text/edits.js';
import { editsIn, holdersOf, type Source, sourceOf } from '../../sources.js';
import type { Integration } from '../../types.js';

const PACKAGES = /^@oclif\/(core|command)$/;

/** oclif takes the default export of a command's file, or else the first export with a `run`. */
const COMMAND: Loads = { kind: 'loads', role: 'plugin', how: 'either', takes: 'value' };

/**
 * Changes `oclif.run()` to `oclif.run(process.argv.slice(2), __dirname)`, which is then converted with the rest of the
 * file. Without a folder, oclif finds the project from `require.main`, which an ES entry leaves undefined.
 */
function passRoot(source: Source): SmallEdit[] {
  const holders = source.module.edges
    .filter(({ load }) => PACKAGES.test(load.specifier ?? ''))
    .flatMap((edge) => holdersOf(source, edge));
  const calls = holders.flatMap(({ path, member }) => {
    const callee = member === undefined ? accessOn(path) : path;
    const call = callee && (member ?? memberName(callee.node)) === 'run' ? callOf(callee)?.node : undefined;
    return call && call.arguments.length < 2 ? call : [];
  });
  const edits = calls.map(({ arguments: [argv], end }) =>
    argv ? insert(endOf(argv), ', __dirname') : insert((end ?? 0) - 1, 'process.argv.slice(2), __dirname'),
  );
  const details = ["oclif's `run()`", "this file's folder"];
  return calls[0]
    ? [
        {
          edits: editsIn(source, edits),
          finding: { code: 'project-named', file: source.path, at: startOf(calls[0]), details },
        },
      ]
    : [];
}

export const oclif: Integration = {
  name: 'oclif',
  source: 'https://oclif.io/docs/esm/',
  summary:
    "Commands and hooks still export what oclif looks for. `run()` is passed the project's folder, which it used to find through `require.main`.",
  beforeSurvey({ tools, refer }) {
    for (const { path: file, folder } of tools.packages.all) {
      const settings = tools.settingsOf(file)?.get('oclif');
      const naming = { by: { tool: 'oclif', file }, bases: [folder], usage: COMMAND };
      for (const it of settings?.get('commands')?.items ?? [])
        refer({ text: it.text }, { ...naming, inFolder: '**/*.{js,cjs,mjs}' });
      for (const [it] of settings?.get('hooks')?.strings() ?? []) refer(it, naming);
    }
  },
  afterFirstPlan({ project, plan }) {
    const users = [...plan.modules.values()].filter(
      (it) => isConverted(it) && it.edges.some(({ load }) => PACKAGES.test(load.specifier ?? '')),
    );
    const smallEdits = users.flatMap((it) => sourceOf(project, it) ?? []).flatMap(passRoot);
    return smallEdits.length > 0 ? [{ id: 'oclif-root', smallEdits, keepsBehavior: true }] : [];
  },
};
