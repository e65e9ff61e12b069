import { spanOf } from '../../formats/nodes.js';
import { isRenamed } from '../../model/plan.js';
import { isRelative, formatLetterOf, withFormatLetter } from '../../support/paths.js';
import { replace } from '../../text/edits.js';
import { quoted } from '../../text/style.js';
import { editsIn, sourceOf } from '../sources.js';
import type { TextContext } from '../types.js';
import { stubsIn } from './stubs.js';
import { ToolUse } from './tool-use.js';
import { edgeNamedBy } from './translation.js';

/**
 * Updates the key in `stubs['./db'] = fake` when `db.js` is renamed and the test still uses proxyquire. Keys that are
 * written in the call itself are loads, and are updated with all other loads.
 */
export function followRenamedStubs({ project, plan, edit }: TextContext): void {
  const tests = [...plan.graph.modules.values()].filter(({ edges }) =>
    edges.some(({ load }) => load.mocker?.tool === 'proxyquire'),
  );
  for (const source of tests.flatMap((it) => sourceOf(project, it) ?? [])) {
    for (const call of new ToolUse(source, 'proxyquire', /CallThru|PreserveCache/i).calls) {
      const target = edgeNamedBy(source, call)?.to;
      const { stubs, candidates } = stubsIn(project, source, call.path.node.arguments[1], call.path.scope);
      for (const { source: home, name, key } of target ? [...stubs, ...candidates] : []) {
        const { path = '', specifier } = project.resolver.resolve(target?.path ?? '', name);
        const stubbed = plan.modules.get(path);
        const isFollowed = home.module.edges.some(({ load }) => load.argument.start === spanOf(key).start);
        if (!isRelative(name) || !isRenamed(stubbed) || isFollowed || key.type !== 'StringLiteral') continue;
        edit(
          ...editsIn(home, [
            replace(spanOf(key), quoted(withFormatLetter(specifier, formatLetterOf(stubbed.newPath)), home.style)),
          ]),
        );
      }
    }
  }
}
