// Chooses the Node versions that the output must run on, and tells which features all of them have.
import type subsetFunction from 'semver/ranges/subset.js';
import type validFunction from 'semver/ranges/valid.js';
import type intersectsFunction from 'semver/ranges/intersects.js';
import { EsmshiftError } from '../model/errors.js';
import type { NodeTarget } from '../model/package.js';
import { lazily } from '../support/lazily.js';

const subset = lazily<typeof subsetFunction>('semver/ranges/subset.js');
const valid = lazily<typeof validFunction>('semver/ranges/valid.js');
const intersects = lazily<typeof intersectsFunction>('semver/ranges/intersects.js');

/** The versions with `with { type: 'json' }`, `import.meta.dirname`, `require()` of ESM and `import.meta.main`. */
const FEATURES = {
  attributes: '^18.20.0 || >=20.10.0',
  dirname: '^20.11.0 || >=21.2.0',
  requireEsm: '^20.19.0 || >=22.12.0',
  main: '^22.18.0 || >=24.2.0',
};

const DEFAULT: NodeTarget = {
  range: FEATURES.requireEsm,
  attributes: true,
  dirname: true,
  requireEsm: true,
  main: false,
};

/** Whether a version, or every version of a range, is in the range `wider`. */
export const isWithin = (range: string | undefined, wider: string): boolean =>
  range !== undefined && valid()(range) !== null && subset()(range, wider);

/** Whether a range allows a pinned Node. The pin `20` stands for the newest 20, so it is compared as `20.99.99`. */
export const isPinWithin = (pin: string, range: string = '*'): boolean =>
  isWithin([...pin.split('.'), '99', '99'].slice(0, 3).join('.'), range);

function targetOf(range: string, oldest: string = range): NodeTarget {
  const has = (feature: keyof typeof FEATURES): boolean => isWithin(oldest, FEATURES[feature]);
  return {
    range,
    attributes: has('attributes'),
    dirname: has('dirname'),
    requireEsm: has('requireEsm'),
    main: has('main'),
  };
}

/** Reads `--node 22.12`. A bare `18` means 18.20, the oldest version that is supported. */
function fromFlag(flag: string): NodeTarget {
  const [, major, minor = '0', patch = '0'] = /^v?(\d+)(?:\.(\d+))?(?:\.(\d+))?$/.exec(flag) ?? [];
  const version = `${Number(major)}.${major === '18' && flag.endsWith('18') ? 20 : Number(minor)}.${Number(patch)}`;
  if (!isWithin(version, '>=18.20.0'))
    throw new EsmshiftError(`--node takes a version from 18.20 up, such as 22.12, not "${flag}".`);
  // A later major may have got a feature late, so `--node 20.11` gives `^20.11.0 || >=21.2.0`, not `>=20.11.0`.
  const needed = Object.values(FEATURES).findLast((range) => isWithin(version, range));
  const later = needed?.split(' || ')[1];
  return targetOf(!later || isWithin(version, later) ? `>=${version}` : `^${version} || ${later}`, version);
}

/** The Node versions to write for: `--node`, or else the default, narrowed to what `engines.node` allows. */
export function nodeTarget(flag: string | undefined, engines: unknown): NodeTarget {
  if (flag !== undefined) return fromFlag(flag);
  if (typeof engines !== 'string' || valid()(engines) === null) return DEFAULT;
  if (isWithin(engines, DEFAULT.range)) return targetOf(engines);
  const allows = (range: string): boolean => intersects()(engines, range);
  if (!allows('^20.19.0'))
    return allows('>=22.12.0') ? { ...DEFAULT, range: allows('>=23') ? '>=22.12.0' : '^22.12.0' } : DEFAULT;
  return allows('>=22.12.0') ? DEFAULT : { ...DEFAULT, range: '^20.19.0' };
}
