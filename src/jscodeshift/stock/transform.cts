// Lets jscodeshift's own ("stock") command run our transforms. jscodeshift hands over one file at a time, but a
// conversion depends on the whole project. So the project is planned once, and each call looks its file up.
import fs = require('node:fs');
import path = require('node:path');
import Plans = require('./plans.cjs');
import type { PlanRequest } from './protocol.js' with { 'resolution-mode': 'import' };

/** A jscodeshift transform. It returns nothing for a file that is no part of the project. */
type Transform = (
  file: { path?: string; source: string },
  api?: { report?: (message: string) => void },
  options?: Record<string, unknown>,
) => string | undefined;

/** The layout that `defineTest` of jscodeshift's `testUtils` expects: `__testfixtures__/name.input.js`. */
const FIXTURE = /[\\/]__testfixtures__[\\/].*\.(input|output)\.\w+$/;

function scopeOf(file: string): PlanRequest['scope'] {
  if (!fs.existsSync(file)) return 'text';
  return FIXTURE.test(file) ? 'fixture' : 'project';
}

const asText = (value: unknown): string | undefined => (value === undefined ? undefined : String(value));

/** One of our source transforms, in the form that jscodeshift loads. */
function transformFor(id: string): Transform {
  const plansByOptions = new Map<string, Plans>();
  return ({ path: given = 'source.js', source: text }, api, { node, target } = {}) => {
    const file = fs.existsSync(given) ? fs.realpathSync(given) : path.resolve(given);
    if (file.split(path.sep).includes('node_modules')) return undefined;
    const options = { node: asText(node), target: asText(target) };
    const plans = plansByOptions.get(JSON.stringify(options)) ?? new Plans();
    plansByOptions.set(JSON.stringify(options), plans);
    const bom = text.startsWith('\ufeff') ? '\ufeff' : '';
    const planned = plans.of({ id, file, source: text.slice(bom.length), scope: scopeOf(file), options });
    for (const message of planned?.messages ?? []) api?.report?.(message);
    return planned && bom + (planned.after ?? planned.before);
  };
}

export = transformFor;
