// Libraries that load on first use, so that a project without a tsconfig does not pay for them here.
import { lazily } from '../../support/lazily.js';

// A project without a tsconfig needs none of these.
export const getTsconfig = lazily<typeof import('get-tsconfig')>('get-tsconfig');
export const oxcResolver = lazily<typeof import('oxc-resolver')>('oxc-resolver');
export const semver = lazily<typeof import('semver')>('semver');
