// Calls the API of the project's own Prettier or ESLint, in a process of its own. See `Runner.ask`.
// Usage: node ask.cjs <question file> <answer file>. Both are JSON.
import fs = require('node:fs');
import Module = require('node:module');
import url = require('node:url');

interface Question {
  tool: 'prettier' | 'eslint';
  /** The file from which the tool's package is resolved. */
  from: string;
  /** For Prettier, each has its text `after` the migration, and its text `before` unless the file is new. */
  files: { path: string; oldPath?: string; before?: string; after?: string }[];
}

interface Prettier {
  resolveConfig(file: string, options: object): Promise<object | null>;
  getFileInfo(file: string, options: object): Promise<{ ignored: boolean; inferredParser: string | null }>;
  format(text: string, options: object): Promise<string> | string;
}

interface Linter {
  calculateConfigForFile(
    file: string,
  ): Promise<{ rules?: object; parserOptions?: object; languageOptions?: Record<string, unknown> } | undefined>;
}

interface Eslint {
  ESLint: new () => Linter;
  loadESLint?(): Promise<new () => Linter>;
}

type File = Question['files'][number];

/** The new text as Prettier formats it. Undefined if Prettier ignores the file, or the old text was not formatted. */
async function format(
  prettier: Prettier,
  { path, oldPath = path, before, after = '' }: File,
): Promise<string | undefined> {
  const { ignored, inferredParser } = await prettier.getFileInfo(oldPath, { ignorePath: '.prettierignore' });
  if (ignored || !inferredParser) return undefined;
  const options = await prettier.resolveConfig(oldPath, { editorconfig: true });
  const wasClean =
    before === undefined || (await prettier.format(before, { ...options, filepath: oldPath })) === before;
  return wasClean ? prettier.format(after, { ...options, filepath: path }) : undefined;
}

async function settingsOf(linter: Linter, { path }: File): Promise<object | undefined> {
  const config = await linter.calculateConfigForFile(path);
  const { ecmaVersion, sourceType } = { ...config?.parserOptions, ...config?.languageOptions } as Record<
    string,
    unknown
  >;
  return config && { rules: config.rules, parserOptions: { ecmaVersion, sourceType } };
}

async function answerer({ tool, from }: Question): Promise<(file: File) => Promise<unknown>> {
  const loaded = (await import(url.pathToFileURL(Module.createRequire(from).resolve(tool)).href)) as {
    default?: unknown;
  };
  const api = loaded.default ?? loaded;
  if (tool === 'prettier') return (file) => format(api as Prettier, file);
  const linter = new ((await (api as Eslint).loadESLint?.()) ?? (api as Eslint).ESLint)();
  return (file) => settingsOf(linter, file);
}

async function main(questionFile: string, answerFile: string): Promise<void> {
  const question = JSON.parse(fs.readFileSync(questionFile, 'utf8')) as Question;
  const answer = await answerer(question);
  const answers: unknown[] = [];
  // A file that the tool cannot parse gets no answer. The project's lint or format check will report it.
  for (const file of question.files) answers.push(await answer(file).catch(() => undefined));
  fs.writeFileSync(answerFile, JSON.stringify(answers));
  process.exit(0);
}

void main(process.argv[2] ?? '', process.argv[3] ?? '');
