// The least that replacing files safely costs: each is read, written beside itself and renamed into place.
import fs from 'node:fs';

for (const file of fs.readdirSync('.', { recursive: true }).filter((name) => name.endsWith('.js'))) {
  fs.writeFileSync(`${file}.tmp`, fs.readFileSync(file));
  fs.renameSync(`${file}.tmp`, file);
}
