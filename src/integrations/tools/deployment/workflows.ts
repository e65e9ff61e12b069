// CI settings: finds the commands that they run, the scripts that they load, and the Node versions that they pin.
import { folderOf } from '../../../support/paths.js';
import { named } from '../../commands/arguments.js';
import { REQUIRED, STARTED } from '../../commands/programs.js';
import { inlineRequiresOf } from '../../inline-requires.js';
import { pinSetting, valuesUnder } from '../../pins.js';
import type { CommandLine, FileFinder, Integration, ReadContext } from '../../types.js';

const FILES =
  /(^|\/)(\.github\/workflows\/[^/]+|\.circleci\/config|\.travis|\.gitlab-ci|\.?appveyor|azure-pipelines|bitbucket-pipelines)\.ya?ml$/;
/**
 * Keys that hold commands: `run` in GitHub Actions, `command` in CircleCI, `script` in GitLab and Travis, and so on.
 */
const COMMAND_KEYS = /^(run|command|(before_|after_|test_)?script|(before_)?install|after_success)$/;

function linesIn(file: string, tools: FileFinder): CommandLine[] {
  return [...(tools.settingsOf(file)?.strings() ?? [])].flatMap(([{ snippet }, keys]) => {
    const key = keys.findLast((it) => typeof it === 'string');
    return snippet && COMMAND_KEYS.test(key ?? '') ? { line: snippet, scope: keys.join('.'), shell: 'posix' } : [];
  });
}

const workflowsOf = ({ filesNamed }: FileFinder): string[] => filesNamed(/\.ya?ml$/).filter((file) => FILES.test(file));
const actionsOf = ({ filesNamed }: FileFinder): string[] => filesNamed(/^action\.ya?ml$/);

/** An `action.yml` names its scripts and its Node: `runs: { using: node20, main: dist/index.js }`. */
function readAction(file: string, context: ReadContext): void {
  const runs = context.tools.settingsOf(file)?.get('runs');
  const naming = { by: { tool: 'GitHub Actions', file }, bases: [folderOf(file)], usage: STARTED };
  pinSetting(context, 'GitHub Actions', runs?.get('using'));
  for (const key of ['pre', 'main', 'post']) for (const it of runs?.get(key)?.items ?? []) context.refer(it, naming);
}

export const workflows: Integration = {
  name: 'CI workflows',
  source: 'https://docs.github.com/en/actions/reference/workflows-and-actions/workflow-syntax',
  summary:
    'Commands in GitHub Actions, GitLab, CircleCI, Travis, AppVeyor, Azure and Bitbucket are updated as package.json scripts are. The scripts of an `action.yml` follow renamed files. A file that github-script requires still gives `require` the same value.',
  leftToUser: 'Raise any Node version that is reported as too old.',
  commandLines: (tools) => [...workflowsOf(tools), ...actionsOf(tools)].flatMap((file) => linesIn(file, tools)),
  beforeSurvey(context) {
    const { tools } = context;
    for (const file of workflowsOf(tools)) {
      // `node-version: 18` in GitHub Actions, `node_js` in Travis, `nodejs_version` in AppVeyor, or `node` in a matrix.
      for (const it of valuesUnder(tools.settingsOf(file), /^(node([-_]?(js|[vV]ersions?))?|nodejs_version)$/))
        pinSetting(context, 'CI', it);
      for (const it of valuesUnder(tools.settingsOf(file), /^image$/))
        if (/(^|\/)node:/.test(it.text ?? '')) pinSetting(context, 'CI', it);
    }
    for (const file of actionsOf(tools)) readAction(file, context);
    for (const { file, bases, path } of inlineRequiresOf(tools))
      context.refer(named(path), { by: { tool: 'github-script', file }, bases, usage: REQUIRED });
  },
};
