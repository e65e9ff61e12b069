// Serverless platforms other than Lambda: finds the files that each loads as functions, and the exports that it takes.
import type { Loads, ToolRef } from '../../../model/claims.js';
import { pathsUnder } from '../../../support/collections.js';
import { folderOf, inFolder } from '../../../support/paths.js';
import { claimBundle } from '../../bundlers.js';
import { claimByPlace, packagesWith } from '../../declared.js';
import { pinSetting } from '../../pins.js';
import type { Integration, ReadContext } from '../../types.js';

/** Firebase and Cloud Functions deploy each export, such as `exports.api = onRequest(app)`, as one function. */
const FUNCTIONS: Loads = { kind: 'loads', role: 'entry', how: 'import', takes: 'members', hasOwnNode: true };

function claimMain(context: ReadContext, by: ToolRef, folder: string): void {
  const { tools, project, claim } = context;
  const { manifest, path } = tools.packages.around(folder);
  claim(by, [project.resolver.sourceAt(inFolder(folder, manifest.main ?? 'index.js')) ?? []].flat(), FUNCTIONS);
  if (manifest.engines?.node) pinSetting(context, by.tool, tools.settingsOf(path)?.get('engines', 'node'));
}

function readFirebase(file: string, context: ReadContext): void {
  for (const it of context.tools.settingsOf(file)?.get('functions')?.items ?? []) {
    claimMain(context, { tool: 'Firebase', file }, inFolder(folderOf(file), it.get('source')?.text ?? 'functions'));
    pinSetting(context, 'Firebase', it.get('runtime'));
  }
}

/** A `function.json` with `bindings` names its file in `scriptFile`, and its export in `entryPoint`. */
function readAzure(file: string, { tools, refer }: ReadContext): void {
  const settings = tools.settingsOf(file);
  const entryPoint = settings?.get('entryPoint')?.text;
  const usage: Loads = { ...FUNCTIONS, takes: entryPoint ? [entryPoint] : 'value' };
  if (settings?.get('bindings'))
    refer(settings.get('scriptFile') ?? { text: 'index.js' }, {
      by: { tool: 'Azure Functions', file },
      bases: [folderOf(file)],
      usage,
    });
}

/** Netlify compiles a `.js` or `.ts` function to CommonJS, whatever `type` says, and `import.meta` is empty there. */
function readNetlify(file: string, context: ReadContext): void {
  const { tools, project } = context;
  // `functions = "api"` in netlify.toml, or `directory = "api"` under `[functions]`.
  const given = /^\s*functions\s*=\s*["']([^"']+)|^\[functions\][^[]*?^\s*directory\s*=\s*["']([^"']+)/m.exec(
    tools.files.textOf(file),
  );
  const folders = (given ? [given[1] ?? given[2] ?? ''] : ['netlify/functions', 'functions']).map((it) =>
    inFolder(folderOf(file), it),
  );
  // A function is `hello.js`, `hello/index.js` or `hello/hello.js` in that folder.
  const entries = folders.flatMap((folder) =>
    pathsUnder(project.sources, folder).filter((path) =>
      /^([^/]+|([^/]+)\/(index|\2))\.[cm]?[jt]s$/.test(path.slice(folder.length + 1)),
    ),
  );
  const by = { tool: 'Netlify', file };
  context.claim(by, entries, FUNCTIONS);
  if (entries.length > 0)
    claimBundle(
      {
        by,
        pkg: tools.packages.of(file),
        commands: [],
        base: '',
        outputs: [],
        forNode: true,
        abilities: { stringExports: false },
        entries: entries.map((text) => ({ text })),
      },
      context,
    );
}

export const cloudFunctions: Integration = {
  name: 'Firebase, Cloud Functions, Azure, Vercel and Netlify',
  source: 'https://firebase.google.com/docs/functions/manage-functions#set_nodejs_version',
  summary:
    'Each function is exported the way its platform expects. `engines.node` is left alone, since Firebase picks its runtime from it. A Netlify function that reads `__dirname` stays CommonJS.',
  leftToUser: 'Raise a runtime that is reported as too old.',
  afterSurvey({ modules, dropGuesses }) {
    // Netlify finds a function under any extension, and would take a forwarder for a second one.
    for (const module of modules.values())
      if (module.claims.some(({ by }) => by.tool === 'Netlify')) dropGuesses(module);
  },
  beforeSurvey(context) {
    const { tools } = context;
    for (const file of tools.filesNamed(/^firebase\.json$/)) readFirebase(file, context);
    for (const name of ['firebase-functions', '@google-cloud/functions-framework'])
      for (const { path, folder, manifest } of packagesWith(tools, name))
        // A peer dependency or a `files` list shows a library for the platform, which is not deployed itself.
        if (!manifest.peerDependencies?.[name] && !manifest.files)
          claimMain(context, { tool: 'Cloud Functions', file: path }, folder);
    for (const file of tools.filesNamed(/^function\.json$/)) readAzure(file, context);
    for (const file of tools.filesNamed(/^(vercel|now)\.json$/))
      // Each script under `api/` is a function, unless its name or a folder's starts with `_` or `.`.
      claimByPlace(context, 'Vercel', tools.packages.of(file), /^api\/(?!(.*\/)?[_.]).*\.[jt]s$/, {
        ...FUNCTIONS,
        takes: 'value',
      });
    for (const file of tools.filesNamed(/^netlify\.toml$/)) readNetlify(file, context);
  },
};
