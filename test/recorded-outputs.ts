// What each case with a real tool printed before its migration, so that the tool runs once and not twice.
// A record holds for one text of the case and one major of Node. `RECORD_OUTPUTS=1 npm run test:tools` writes new ones.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const FILE = path.join(import.meta.dirname, 'recorded-outputs.json');
const records = JSON.parse(fs.readFileSync(FILE, 'utf8'));

function keyOf({ name }) {
  const text = fs.readFileSync(path.join(import.meta.dirname, 'cases', name));
  return `Node ${parseInt(process.versions.node)} ${createHash('sha256').update(text).digest('hex').slice(0, 12)}`;
}

export const recordedOutputOf = (spec) => records[spec.name]?.[keyOf(spec)];

export function record(spec, stdout) {
  if (!process.env.RECORD_OUTPUTS || (spec.deps.length === 0 && !spec.install)) return;
  records[spec.name] = { [keyOf(spec)]: stdout };
  const lines = Object.keys(records)
    .sort()
    .map((name) => `  ${JSON.stringify(name)}: ${JSON.stringify(records[name])}`);
  fs.writeFileSync(FILE, `{\n${lines.join(',\n')}\n}\n`);
}
