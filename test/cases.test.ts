import { describe, test } from 'vitest';
import { checkCase } from './case-check.js';
import { allCases } from './case-file.js';

describe.concurrent('case', () => {
  for (const spec of allCases().filter(({ deps }) => deps.length === 0))
    test(spec.name, (context) => checkCase(spec, context));
});
