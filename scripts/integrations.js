// Writes the list of integrations, for the code and for the manual. Adding a tool is then one new file.
import fs from 'node:fs';
import path from 'node:path';

const REPO = path.join(import.meta.dirname, '..');
const TOOLS = path.join(REPO, 'src/integrations/tools');
const INTEGRATION = /^export const (\w+): Integration\b/m;

export function indexText() {
  const files = fs
    .readdirSync(TOOLS, { withFileTypes: true })
    .map((it) => (it.isDirectory() ? `${it.name}/index.ts` : it.name));
  const lines = files.sort().flatMap((file) => {
    const name = INTEGRATION.exec(fs.readFileSync(path.join(TOOLS, file), 'utf8'))?.[1];
    return name ? `export { ${name} } from './${file.replace(/ts$/, 'js')}';\n` : [];
  });
  return `// Written by \`npm run generate\`.\n${lines.join('')}`;
}

export function manualText(integrations) {
  const sorted = integrations.toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
  const entries = sorted.map(({ name, source, summary }) => `- **[${name}](${source}).** ${summary}\n`);
  return `# Tools

<!-- Written by \`npm run generate\` from src/integrations/tools. -->

esmshift reads the settings of these tools, and edits them where a migration needs it. Each name links to the source of
its rules. A file that some other tool names keeps that name alive, or the report says what to look at.

${entries.join('')}`;
}

if (process.argv[2] === 'index') fs.writeFileSync(path.join(TOOLS, 'index.ts'), indexText());
if (process.argv[2] === 'manual') {
  const { integrations } = await import('../dist/src/integrations/index.js');
  fs.writeFileSync(path.join(REPO, 'docs/tools.md'), manualText(integrations));
}
