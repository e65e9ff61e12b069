import { File } from './file.js';
import { barrelFiles } from './forms/barrels.js';
import { featureFiles } from './forms/features.js';
import { sharedFiles } from './forms/shared.js';
import { typeScriptFiles } from './forms/typescript.js';
import { addStatement } from './forms/effects.js';
import { exportSteps } from './forms/exports.js';
import { addRequire } from './forms/requires.js';
import { planModules } from './modules.js';
import { Random } from './random.js';

/** Requires mostly come first, as people write them, but now and then some exports go ahead. */
function inOrder(random, requires, exports) {
  const steps = [];
  const eagerness = random.pick([0, 0, 0.5]);
  while (requires.length > 0) steps.push((exports.length > 0 && random.chance(eagerness) ? exports : requires).shift());
  return [...steps, ...exports];
}

function statementsOf(random, module) {
  if (module.kind === 'json') {
    const data = Object.fromEntries(module.members.map(({ name }) => [name, `${module.id}-${name}`]));
    return [{ text: JSON.stringify(data) }];
  }
  const file = new File(random, module, random.chance(0.4));
  if (file.isStrict) file.add("'use strict';");
  const targets = random.shuffle(module.targets.flatMap((target) => (random.chance(0.12) ? [target, target] : target)));
  const requires = targets.map((target) => () => addRequire(file, target));
  const noise = random.pick([0, 0.25, 0.5]);
  for (const step of inOrder(random, requires, exportSteps(file))) {
    while (random.chance(noise)) addStatement(file);
    step();
  }
  while (random.chance(module.index === 0 ? 0.7 : noise)) addStatement(file);
  if (module.index === 0) printEverything(file);
  return file.statements;
}

/** A difference only counts once it is printed, so the entry ends by looking at all that it can reach. */
function printEverything(file) {
  for (const expression of file.later) file.print(expression);
  if (file.random.chance(0.3)) file.add(`setImmediate(() => console.log('finally', ${file.result()}));`);
}

const styleOf = (random) => ({
  semicolons: random.chance(0.75),
  doubleQuotes: random.chance(0.2),
  crlf: random.chance(0.12),
  comments: random.weighted([
    [8, 'none'],
    [1, 'above'],
    [1, 'beside'],
  ]),
});

function manifestOf(random, modules) {
  const isPublished = random.chance(0.2);
  const role = isPublished ? { version: '1.0.0', main: modules[1].path } : { private: true };
  return { name: 'app', ...role, scripts: { start: 'node main.js' } };
}

const fromLines = (random, { path, lines }) => ({
  path,
  statements: lines.map((text) => ({ text })),
  style: styleOf(random),
});

function mixedProject(random, sharesState) {
  const modules = planModules(random).map((it) => Object.assign(it, { sharesState }));
  const files = modules.map((it) => ({ path: it.path, statements: statementsOf(random, it), style: styleOf(random) }));
  const shared = sharesState ? sharedFiles(random).map((it) => fromLines(random, it)) : [];
  return { manifest: manifestOf(random, modules), files: [...files, ...shared] };
}

const ofFiles = (generate, start) => (random) => ({
  manifest: { name: 'app', private: true, scripts: { start } },
  files: generate(random).map((it) => fromLines(random, it)),
});

const FAMILIES = [
  [4, (random) => mixedProject(random, false)],
  [3, (random) => mixedProject(random, true)],
  [1.5, ofFiles(barrelFiles, 'node main.js')],
  [2, ofFiles(featureFiles, 'node main.js')],
  [1.5, ofFiles(typeScriptFiles, 'node dist/main.js')],
];

/** The endless series of projects of one seed. Some of them throw, so the caller takes the first that runs. */
export function* candidates(seed) {
  const random = new Random(seed);
  const family = random.weighted(FAMILIES);
  for (;;) yield family(random);
}
