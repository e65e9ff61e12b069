// Reports the templates of hygen and Plop whose generated files would no longer load.
import { hasRole } from '../../../model/queries.js';
import { becomesNative, modulesOf } from '../../members.js';
import type { Integration, TextContext } from '../../types.js';

const TEMPLATE = /\.(t|ejs|hbs|handlebars|njk|tpl|tmpl|template|mustache)$/;
/** A line that fails in an ES module: `import a from './a'`, `module.exports = …` or `const a = require(…)`. */
const OLD_CODE =
  /^(?:(?:import|export) .*|\} )from ['"]\.[^'"\n]*(?<!\.[cm]?js|\.json)['"]|^module\.exports\b|^const .* = require\(/m;

/** One report for each package that runs a generator, and in which more than config files became ES modules. */
function reportTemplates({ tools, plan, report }: TextContext): void {
  for (const pkg of new Set(tools.commandsOf('hygen', 'plop').map((command) => command.pkg))) {
    if (!modulesOf(plan, pkg).some((it) => becomesNative(it) && !hasRole(it, 'config'))) continue;
    const isOld = (path: string): boolean => tools.packages.of(path) === pkg && OLD_CODE.test(tools.files.textOf(path));
    const templates = tools.filesNamed(new RegExp(`^.*${TEMPLATE.source}`)).filter(isOld);
    const [file] = templates;
    if (file !== undefined) report({ code: 'old-template', file, details: [String(templates.length)] });
  }
}

export const generators: Integration = {
  name: 'hygen and Plop',
  source: 'https://github.com/jondot/hygen#readme',
  summary:
    'Changes nothing. Templates that write `require`, `module.exports` or imports without extensions are reported.',
  leftToUser: 'Rewrite those templates as ES modules, or run esmshift again after each use.',
  withTransforms: reportTemplates,
};
