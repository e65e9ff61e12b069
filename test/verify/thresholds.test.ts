import { expect, test } from 'vitest';
import { withThresholdsSpelledOut } from '../../src/integrations/checks/thresholds.js';

test("c8's --100 is written as its four thresholds, and tap's is left", () => {
  expect(withThresholdsSpelledOut('c8 --all --100 tap && tap --100')).toBe(
    'c8 --all --check-coverage --statements 100 --branches 100 --functions 100 --lines 100 tap && tap --100',
  );
});
