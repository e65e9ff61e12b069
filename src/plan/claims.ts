import type { Claim } from '../model/claims.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Module } from '../model/plan.js';
import { givesLoneDefault, memberOf } from '../model/queries.js';
import type { Decisions } from './decisions.js';

/**
 * Applies what the tools' claims and earlier attempts demand outright: files that must stay CommonJS or keep their
 * names, and folders that must stay CommonJS.
 */
export function applyClaims(decisions: Decisions): void {
  const { held, pinned } = decisions.constraints;
  for (const module of decisions.live) {
    for (const claim of module.claims) applyClaim(decisions, module, claim);
    const [reason, pin] = [held.get(module.path), pinned.get(module.path)];
    if (reason) decisions.stepDown(module, reason.code, reason);
    if (pin) decisions.pin(module, pin);
  }
  for (const { pkg, folder, reason } of decisions.graph.commonJsFolders) decisions.keepFolder(pkg, folder, reason);
}

/**
 * A bundler, gulp or Cloud Functions takes each member of `module.exports` from the export of that name. True if the
 * members cannot all become such exports.
 */
function lacksForm(module: Module, { takes, takesLoneDefault }: Claim<'loads'>): boolean {
  const { form, isRecord } = module.facts.exports;
  if (takes !== 'members' || form === 'none' || (takesLoneDefault && givesLoneDefault(module))) return false;
  return !isRecord || (module.importers.length > 0 && memberOf(module, 'default') !== undefined);
}

function applyClaim(decisions: Decisions, module: Module, claim: Claim): void {
  if (claim.kind === 'names' && claim.needs !== 'edit') decisions.pin(module, claim.needs);
  if (claim.kind !== 'loads') return;
  // Few tools look for their config as `.mjs`.
  const wouldBeRenamed = claim.role === 'config' && decisions.modeOf(module) === 'mjs';
  if (claim.how !== 'commonjs' && !wouldBeRenamed && !lacksForm(module, claim)) return;
  const { tool, file, at } = claim.by;
  // The cause points at the setting or the script that names the tool, since that is the line to change.
  const cause: Finding | undefined =
    file === module.path ? undefined : { code: 'tool-config', file, at, details: [tool], tool };
  const because = claim.because ?? { code: 'tool-config', details: [tool], tool, cause };
  decisions.stepDown(module, because.code, because);
}
