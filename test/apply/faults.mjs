// Preloaded into a run: makes FAULT (a signal or an error code) strike at its FAULT_AT-th change to the disk.
// FAULT_CALLS narrows which calls count, and FAULT_LASTS makes every later one fail too.
import fs from 'node:fs';

const { FAULT, FAULT_AT, FAULT_LASTS } = process.env;
const { FAULT_CALLS = 'mkdirSync,writeFileSync,fchmodSync,renameSync,unlinkSync,rmdirSync' } = process.env;
let count = 0;

function strike() {
  if (FAULT.startsWith('SIG')) process.kill(process.pid, FAULT);
  else throw Object.assign(new Error(FAULT), { code: FAULT });
}

for (const name of FAULT_CALLS.split(',')) {
  const real = fs[name];
  fs[name] = (...args) => {
    count++;
    if (count === Number(FAULT_AT) || (FAULT_LASTS && count > Number(FAULT_AT))) strike();
    return real(...args);
  };
}
