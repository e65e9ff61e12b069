// Writes the list of integrations, for the code and for the manual. Adding a tool is then one new file.
import fs from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';

const REPO = path.join(import.meta.dirname, '..');
const TOOLS = path.join(REPO, 'src/integrations/tools');
const MANUAL = path.join(REPO, 'docs/tools.md');
const INTEGRATION = /^export const (\w+): Integration\b/m;

/** The folders of `src/integrations/tools`, in the manual's order. */
const HEADINGS = {
  'test-runners': 'Test runners, mocks and coverage',
  linters: 'Linters and formatters',
  compilers: 'Compilers and generators',
  bundlers: 'Bundlers',
  deployment: 'Deployment and CI',
  frameworks: 'Frameworks',
  databases: 'Databases',
  libraries: 'Libraries',
  'project-files': 'Scripts and project files',
};

/** Each exported integration, with the file that has it. */
function findIntegrations() {
  const files = fs.readdirSync(TOOLS, { recursive: true }).filter((name) => name.endsWith('.ts'));
  return files
    .map((name) => name.replaceAll(path.sep, '/'))
    .sort()
    .flatMap((file) => {
      const name = INTEGRATION.exec(fs.readFileSync(path.join(TOOLS, file), 'utf8'))?.[1];
      return name ? { name, file } : [];
    });
}

export function indexText() {
  const lines = findIntegrations().map(
    ({ name, file }) => `export { ${name} } from './${file.replace(/ts$/, 'js')}';\n`,
  );
  return `// Written by \`npm run generate\`.\n${lines.join('')}`;
}

function rowOf({ name, source, versions = 'any', summary, leftToUser = '' }) {
  return `| ${[`[${name}](${source})`, versions, summary, leftToUser].map((it) => it.replaceAll('|', '\\|')).join(' | ')} |\n`;
}

export async function manualText() {
  const built = await import('../dist/src/integrations/tools/index.js');
  const sections = Object.entries(HEADINGS).map(([folder, heading]) => {
    const own = findIntegrations().flatMap(({ name, file }) => (file.startsWith(`${folder}/`) ? built[name] : []));
    const rows = own.sort((a, b) => a.name.localeCompare(b.name, 'en')).map(rowOf);
    // Without the comment, Prettier would pad every row to the longest.
    return `## ${heading}\n\n<!-- prettier-ignore -->\n| Tool | Versions | What esmshift changes | What you must do |\n| --- | --- | --- | --- |\n${rows.join('')}`;
  });
  const text = `# Tools

<!-- Written by \`npm run generate\` from src/integrations/tools. -->

esmshift reads the settings of these tools, and edits them where a migration needs it. Each name links to the source of
its rules. The tables hold for a run with no flags: [\`--upgrade\`](upgrade.md) replaces or raises many of the tools that
are in the way. Whatever is left for you is also listed under "Before you merge".

${sections.join('\n')}`;
  return format(text, { ...(await resolveConfig(MANUAL)), filepath: MANUAL });
}

if (process.argv[2] === 'index') fs.writeFileSync(path.join(TOOLS, 'index.ts'), indexText());
if (process.argv[2] === 'manual') fs.writeFileSync(MANUAL, await manualText());
