// The code of the helper files that a project gets where a flag alone cannot set up ts-node for ES modules.

/** JSON is written as an object, since its double quotes would clash with a project that quotes strings with them. */
const asCode = (value: string): string => (value.startsWith('{') ? `JSON.stringify(${value})` : `'${value}'`);

/** A module for `node --import`, which sets ts-node's variables and registers its loader. */
export function registerCode(loader: string, variables: [name: string, value: string][], keepsHook = false): string {
  const lines = [
    "import { register } from 'node:module';",
    ...(keepsHook ? ["import 'ts-node/register/index.js';"] : []),
    '',
    ...variables.map(([name, value]) => `process.env.${name} = ${asCode(value)};`),
    `register('${loader}', import.meta.url);`,
  ];
  return `${lines.join('\n')}\n`;
}

/** A stand-in for `ts-node/esm`, for ts-node before 10.8. */
export const loaderCode = (
  isTranspileOnly: boolean,
): string => String.raw`// Runs TypeScript as ES modules. From ts-node 10.8, ts-node/esm does the same.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import tsNode from 'ts-node';

const service = tsNode.register(${isTranspileOnly ? '{ transpileOnly: true }' : ''});

export async function resolve(specifier, context, next) {
  try {
    return await next(specifier, context);
  } catch (error) {
    return next(specifier.replace(/\.js$/, '.ts'), context).catch(() => {
      throw error;
    });
  }
}

export function load(url, context, next) {
  if (!/\.tsx?$/.test(url)) return next(url, context);
  const file = fileURLToPath(url);
  try {
    const source = service.compile(fs.readFileSync(file, 'utf8'), file);
    return { format: 'module', source, shortCircuit: true };
  } catch (error) {
    // Only a plain error reaches the main thread with its text.
    throw new Error(error.message);
  }
}
`;
