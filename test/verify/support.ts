import { esmshift } from '../project.js';

/** An application with these scripts, and one file that converts. */
export const app = (scripts, more = {}) => ({
  'package.json': { name: 'app', private: true, scripts, ...more },
  'add.js': 'exports.add = (a, b) => a + b;\n',
});

/** A module that can tell at run time whether it is CommonJS, in a way that no analysis sees. */
export const SPY = "exports.isScript = () => !new Error().stack.split('\\n')[1].includes('file:');\n";

/** An expression for a check, true once the project is migrated. */
export const IS_MIGRATED = "'type' in JSON.parse(require('fs').readFileSync('package.json', 'utf8'))";

export function verify(root, ...args) {
  const { status, stdout, stderr } = esmshift(root, '--verify', ...args, '--reporter=json');
  const report = stdout === '' ? undefined : JSON.parse(stdout);
  const messagesOf = (code) => report.diagnostics.filter((it) => it.code === code).map(({ reason }) => reason);
  const kept = report?.files.filter(({ path, newPath }) => path !== newPath).map(({ path }) => path);
  return { status, stderr, report, kept, messagesOf };
}
