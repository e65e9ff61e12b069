// Runs the integrations' hooks that come before the survey, and collects what they find.
import type { Claim, ToolRef, Usage } from '../model/claims.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import { PackageUses } from '../model/package-uses.js';
import type { Project } from '../project/index.js';
import { folderOf } from '../support/paths.js';
import { programsOf } from './commands/find.js';
import { findNamed, type Reference } from './names/refer.js';
import type { ConfigScript, Integration, Named, Naming, ReadContext, Toolbox, Versions } from './types.js';
import { readUnknownCommand, readUnknownSettings } from './unknown.js';

/**
 * What the project's tools do with its source files, as far as their settings and commands show. The integrations fill
 * it through `ReadContext`. The survey then adds its `claims` to the module graph, and the edit stage uses its
 * `references` to update paths to renamed files. It needs no module graph, so it is cheap to make again for the
 * rewritten project, to check that each tool still finds the same files.
 */
export class Readings implements ReadContext {
  readonly claims: Claim[] = [];
  readonly packageUses = new PackageUses();
  readonly describePackage = this.packageUses.describe;
  readonly references: Reference[] = [];
  readonly findings: Finding[] = [];
  readonly project: Project;
  readonly tools: Toolbox;

  constructor(project: Project, tools: Toolbox) {
    this.project = project;
    this.tools = tools;
  }

  readonly claim = (by: ToolRef, files: readonly string[], usage: Usage): void => {
    this.claims.push({ ...usage, by, files });
  };

  readonly refer = (named: Named, naming: Naming): string[] => {
    const found = findNamed(this.project, named, naming);
    if (!found) return [];
    const { files, glob, isFolder } = found;
    const { snippet, word } = named;
    const by = { ...naming.by, at: snippet?.file === naming.by.file ? snippet.offsetOf(0) : naming.by.at };
    if (snippet && !isFolder) this.references.push({ by, snippet, word, files, glob });
    this.claim(by, files, { kind: 'names', needs: 'edit' });
    // The path is written in another file, such as a base config. Claim it there too, so that the survey knows what
    // that string means and makes no guess of its own.
    if (snippet && snippet.file !== by.file)
      this.claim({ ...by, file: snippet.file, at: snippet.offsetOf(0) }, files, { kind: 'names', needs: 'edit' });
    if (naming.usage) this.claim(by, files, naming.usage);
    return files;
  };

  readonly report = (finding: Finding): void => {
    this.findings.push(finding);
  };
}

export function readTools(project: Project, tools: Toolbox, integrations: readonly Integration[]): Readings {
  const readings = new Readings(project, tools);
  const programs = programsOf(integrations);
  for (const command of tools.commands) {
    const [program] = programs.get(command.program) ?? [];
    readings.describePackage(command.by, command.pkg.folder, {
      runsSources: program?.runsSources,
      compilesAlone: program?.compilesAlone,
    });
    if (program?.read) program.read(command, readings);
    else if (!program?.launches) readUnknownCommand(command, readings);
  }
  for (const integration of integrations) {
    for (const config of integration.configs ?? []) readConfigScript(config, integration.name, readings);
    integration.beforeSurvey?.(readings);
  }
  // Last come the settings that no integration has explained.
  const known = new Set([
    ...readings.claims.flatMap((claim) => (claim.kind === 'loads' ? claim.files : [])),
    ...readings.references.map(({ snippet }) => `${snippet.file}:${snippet.offsetOf(snippet.text.length)}`),
  ]);
  readUnknownSettings(readings, (file, at) => known.has(at === undefined ? file : `${file}:${at}`));
  return readings;
}

/** Claims the files of one entry of `Integration.configs`, by what the installed version of the tool can load. */
function readConfigScript(config: ConfigScript, tool: string, { tools, claim, describePackage }: ReadContext): void {
  const names = new RegExp(config.name.source.replaceAll('\\.js$', '\\.c?js$'));
  for (const file of tools.filesNamed(config.findsCjs ? names : config.name)) {
    const pkg = tools.packages.around(folderOf(file));
    const has = (versions: Versions | undefined): boolean =>
      versions === true || (versions !== undefined && tools.installed.satisfies(config.package, versions, pkg));
    const by = { tool, file };
    const how = has(config.imports) ? 'import' : has(config.findsCjs) ? 'commonjs' : 'either';
    claim(by, [file], { kind: 'loads', role: 'config', how, takes: config.takes ?? 'value' });
    if (!has(config.findsCjs)) claim(by, [file], { kind: 'names', needs: 'forwarder' });
    if (config.bundles) describePackage(by, pkg.folder, { bundler: { isLoose: true } });
  }
}
