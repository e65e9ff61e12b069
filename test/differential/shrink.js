import vm from 'node:vm';
import { compare } from './compare.js';
import { PLAIN_MANIFEST, PLAIN_STYLE, render } from './render.js';

const withFile = (project, path, change) => ({
  ...project,
  files: project.files.map((file) => (file.path === path ? { ...file, ...change } : file)),
});

function withoutFile(project, path) {
  const files = project.files
    .filter((file) => file.path !== path)
    .map((file) => ({ ...file, statements: file.statements.filter(({ about }) => about !== path) }));
  return { ...project, files };
}

/** Spares a process for each cut that leaves broken syntax. */
function parses(texts) {
  try {
    for (const [name, text] of Object.entries(texts)) if (/\.c?js$/.test(name)) vm.compileFunction(text);
    return true;
  } catch {
    return false;
  }
}

/** Keeps the smallest project so far that fails in the same way. */
class Shrinker {
  #tried = new Set();

  constructor(project, failure, runMigration) {
    Object.assign(this, { project, failure, runMigration });
  }

  async attempt(project) {
    const texts = render(project);
    const key = JSON.stringify(texts);
    if (this.#tried.has(key) || !parses(texts)) return false;
    this.#tried.add(key);
    const failure = await compare(texts, this.runMigration);
    if (failure?.kind !== this.failure.kind) return false;
    Object.assign(this, { project, failure });
    return true;
  }

  statementsOf = (path) => this.project.files.find((file) => file.path === path).statements;

  async dropFiles() {
    for (const { path } of this.project.files.slice(1).reverse()) await this.attempt(withoutFile(this.project, path));
  }

  /** From the end, because later statements depend on earlier ones. */
  async dropStatements(path, size) {
    for (let end = this.statementsOf(path).length; end > 0; end -= size) {
      const statements = this.statementsOf(path).filter((_, index) => index < end - size || index >= end);
      await this.attempt(withFile(this.project, path, { statements }));
    }
  }

  async dropLines(path, index) {
    const lines = () => this.statementsOf(path)[index].text.split('\n');
    for (let line = lines().length - 1; line >= 0 && lines().length > 1; line--) {
      const old = this.statementsOf(path);
      const statements = old.with(index, { ...old[index], text: lines().toSpliced(line, 1).join('\n') });
      await this.attempt(withFile(this.project, path, { statements }));
    }
  }

  async round() {
    await this.dropFiles();
    for (const size of [4, 1]) for (const { path } of this.project.files) await this.dropStatements(path, size);
    await this.dropFiles();
    for (const { path, statements } of this.project.files) {
      for (const index of statements.keys()) await this.dropLines(path, index);
      await this.attempt(withFile(this.project, path, { style: PLAIN_STYLE }));
    }
    await this.attempt({ ...this.project, manifest: PLAIN_MANIFEST });
  }
}

export async function shrink(project, failure, runMigration) {
  const shrinker = new Shrinker(project, failure, runMigration);
  for (let last; last !== shrinker.project;) {
    last = shrinker.project;
    await shrinker.round();
  }
  return { project: shrinker.project, failure: shrinker.failure };
}
