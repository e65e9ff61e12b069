import { describe, test } from 'vitest';
import { checkCase } from './case-check.js';
import { allCases } from './case-file.js';

describe.concurrent('case', () => {
  for (const spec of allCases().filter(({ deps, install }) => deps.length === 0 && !install))
    test(spec.name, (context) => checkCase(spec, context));
});
