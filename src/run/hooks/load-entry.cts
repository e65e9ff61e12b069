// Loads a module as its users would, and prints the name and `typeof` of each export. The empty name is the value
// itself.
// Usage: node load-entry.cjs <dependent> <name>, where the dependent exports a function that requires or imports a
// name.
import url = require('node:url');

const [dependent = '', name = ''] = process.argv.slice(2);

function describe(value: unknown): Record<string, string> {
  const members = Object(value) as Record<string, unknown>;
  const kindOf = (key: string): string => {
    try {
      return typeof members[key];
    } catch {
      return 'unreadable';
    }
  };
  const keys = value !== null && /^(object|function)$/.test(typeof value) ? Object.keys(members) : [];
  return { '': typeof value, ...Object.fromEntries(keys.map((key) => [key, kindOf(key)])) };
}

async function main(): Promise<void> {
  const { default: load } = (await import(url.pathToFileURL(dependent).href)) as { default(name: string): unknown };
  const value = dependent.endsWith('.mjs') ? await load(name) : load(name);
  process.stdout.write(`\nexports: ${JSON.stringify(describe(value))}\n`);
  process.exit(0);
}

void main();
