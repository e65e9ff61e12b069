import { describe, test } from 'vitest';
import { installed } from '../../scripts/tool-cache.js';
import { checkCase } from '../case-check.js';
import { allCases } from '../case-file.js';

describe.concurrent('case', () => {
  for (const spec of allCases().filter(({ deps, install }) => deps.length > 0 || install))
    test(spec.name, async (context) =>
      checkCase(spec, context, spec.deps.length > 0 ? await installed(spec.deps) : undefined),
    );
});
