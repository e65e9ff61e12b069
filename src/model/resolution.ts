/** What a specifier leads to. */
export interface Resolution {
  /** `outside`: an installed package, or a file that is not listed, such as one that git ignores. */
  kind: 'builtin' | 'project' | 'outside' | 'missing';
  /** The specifier that reaches the same file under the rules for imports, not yet escaped as a URL. */
  specifier: string;
  /** Whether `specifier` ends in the file's name, and so must change if that file is renamed. */
  namesFile: boolean;
  /** A project file by its project-relative source; any other by the absolute path that `require` reaches. */
  path?: string;
  /** The absolute path that `import` reaches, for a package. Undefined if only `require` gets there. */
  importPath?: string;
  /** A project file that `import` would not reach, since an `exports` or `imports` map sends imports elsewhere. */
  onlyRequired?: boolean;
  /** Found through tsconfig `paths` or `baseUrl`, module-alias or `NODE_PATH`; `specifier` is then relative. */
  alias?: boolean;
  /** The tool that resolves the alias does so for imports too, so the alias can stay. */
  aliasLasts?: boolean;
  /** The project file that differs from the specifier only in letter case. */
  otherCase?: string;
}
