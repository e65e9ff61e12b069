import type { CommandLine, FileFinder, Integration } from '../types.js';

const FILES =
  /(^|\/)(\.github\/workflows\/[^/]+|\.circleci\/config|\.travis|\.gitlab-ci|\.?appveyor|azure-pipelines|bitbucket-pipelines)\.ya?ml$/;
const COMMAND_KEYS = /^(run|command|(before_|after_|test_)?script|(before_)?install|after_success)$/;

function linesIn(file: string, tools: FileFinder): CommandLine[] {
  return [...(tools.settingsOf(file)?.strings() ?? [])].flatMap(([{ snippet }, keys]) => {
    const key = keys.findLast((it) => typeof it === 'string');
    return snippet && COMMAND_KEYS.test(key ?? '') ? { line: snippet, scope: keys.join('.'), shell: 'posix' } : [];
  });
}

export const workflows: Integration = {
  name: 'CI workflows',
  source: 'https://docs.github.com/en/actions/reference/workflows-and-actions/workflow-syntax',
  summary: 'The commands of GitHub Actions, GitLab, CircleCI, Travis, AppVeyor, Azure and Bitbucket.',
  commandLines: (tools) =>
    tools
      .filesNamed(/\.ya?ml$/)
      .filter((file) => FILES.test(file))
      .flatMap((file) => linesIn(file, tools)),
};
