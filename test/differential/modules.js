const IDS = ['store', 'config', 'logger', 'parser', 'cache', 'router'];
const VALUES = ['size', 'label', 'limit', 'version', 'path', 'options'];
const FUNCTIONS = ['run', 'format', 'load', 'parse', 'create', 'get'];

const KINDS = [
  [12, 'record'],
  [3, 'function'],
  [2, 'class'],
  [1, 'instance'],
  [1, 'primitive'],
  [1, 'nothing'],
  [1.5, 'json'],
];

/**
 * A member is a `value`, a `function`, a `leaf` (a function that calls nothing), or the `setter` and `getter` of the
 * module's private state.
 */
function membersOf(random, kind) {
  if (kind === 'primitive' || kind === 'nothing') return [];
  const some = (names, least, type) =>
    random
      .shuffle(names)
      .slice(0, random.between(least, 2))
      .map((name, index) => ({ name, type: type(index) }));
  const values = some(VALUES, 1, () => 'value');
  if (kind === 'json') return values;
  const functions = some(FUNCTIONS, 1, (index) => (index === 0 && random.chance(0.4) ? 'leaf' : 'function'));
  const state = [
    { name: 'configure', type: 'setter' },
    { name: 'current', type: 'getter' },
  ];
  return random.shuffle([...values, ...functions, ...(random.chance(0.35) ? state : [])]);
}

function pathOf(random, id, kind) {
  if (kind === 'json') return `${id}.json`;
  return random.weighted([
    [12, `${id}.js`],
    [3, `lib/${id}.js`],
    [2, `${id}/index.js`],
    [1, `${id}.cjs`],
  ]);
}

/** What each module offers and whom it requires. This is settled first, so that a cycle can use a file not yet written. */
export function planModules(random) {
  const modules = [{ index: 0, id: 'main', path: 'main.js', kind: 'nothing', members: [], targets: [] }];
  for (const id of random.shuffle(IDS).slice(0, random.between(1, 5))) {
    const kind = random.weighted(KINDS);
    const members = membersOf(random, kind);
    const module = { index: modules.length, id, path: pathOf(random, id, kind), kind, members, targets: [] };
    const earlier = modules.filter((it) => it.kind !== 'json');
    const parent = random.pick(earlier);
    for (const it of earlier) if (it === parent || random.chance(it.index === 0 ? 0.6 : 0.25)) it.targets.push(module);
    if (earlier.length > 1 && random.chance(0.25)) module.targets.push(random.pick(earlier.slice(1)));
    modules.push(module);
  }
  return modules;
}
