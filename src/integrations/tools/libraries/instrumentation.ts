// Tracing agents patch packages such as `express` by hooking `require`. After an import the program would run on
// without its traces, so those loads stay `require` calls.
import { builtinName } from '../../../model/builtins.js';
import type { Package } from '../../../model/package.js';
import { findingAt, isNativeImport, looksLikeTest } from '../../../model/queries.js';
import { words } from '../../../support/identifiers.js';
import { nodeOptionsOf } from '../../commands/arguments.js';
import type { Command, Integration, ReviewContext } from '../../types.js';

/** Each agent: its packages, how to set it up for ES modules, and what it patches if that is less than `PATCHED`. */
const TOOLS: [name: string, specifier: RegExp, esmSetup: string, patched?: ReadonlySet<string>][] = [
  [
    'OpenTelemetry',
    /^@opentelemetry\/(instrumentation|sdk-node|auto-instrumentations-)/,
    'start Node with `--experimental-loader=@opentelemetry/instrumentation/hook.mjs`, and `--import` for the set-up file',
  ],
  [
    'Sentry',
    /^@sentry\/(node|nestjs|aws-serverless)(\/|$)/,
    'start Node with `--import` for the file that calls `Sentry.init`',
  ],
  ['Datadog', /^dd-trace(\/|$)/, 'start Node with `--import dd-trace/initialize.mjs`'],
  ['New Relic', /^newrelic$/, 'start Node with `--import newrelic/esm-loader.mjs -r newrelic`'],
  [
    'Elastic APM',
    /^elastic-apm-node(\/|$)/,
    'start Node with `--experimental-loader=elastic-apm-node/loader.mjs -r elastic-apm-node/start.js`',
  ],
  [
    'Application Insights',
    /^(applicationinsights|@azure\/monitor-opentelemetry)(\/|$)/,
    'register its loader hook with `--import`',
    words('http https pg pg-pool mysql tedious mongodb redis winston bunyan'),
  ],
  [
    'The agent',
    /^(@instana\/collector|@google-cloud\/trace-agent|@splunk\/otel|@appsignal\/nodejs|require-in-the-middle)(\/|$)/,
    'register its loader hook with `--import`',
  ],
];

/**
 * Packages that the agents patch when their entry point is required. Patches to a package's inner files need no care,
 * since the package still requires those itself.
 */
const PATCHED = words(
  'http https http2 express koa @koa/router koa-router fastify restify connect @hapi/hapi hapi pg pg-pool mysql mysql2 mysql2/promise mariadb mssql tedious oracledb mongodb mongoose knex sequelize redis ioredis memcached cassandra-driver @elastic/elasticsearch amqplib kafkajs aws-sdk @grpc/grpc-js socket.io pino winston bunyan generic-pool dataloader openai',
);

/** Whether a command already starts an agent's hook for imports, as `node --import dd-trace/initialize.mjs` does. */
const hasImportHook = ({ args, variables }: Command): boolean =>
  [...args.map(({ text }) => text), ...variables.map(({ value }) => value.text)].some((text) =>
    /(hook|loader(-hook)?|initialize)\.mjs|dd-trace\/register|@sentry\/node\/(preload|import)|--import.*instrument/.test(
      text,
    ),
  );

/** The agent that each package loads, in its code or with `node -r`, unless it has a hook for imports already. */
function toolsIn({ modules, tools }: ReviewContext): Map<Package, (typeof TOOLS)[number]> {
  const loaded = [...modules.values()].flatMap(({ pkg, edges, status }) =>
    edges.flatMap(({ load, runs, to }) =>
      runs && !to && status !== 'data' ? { pkg, name: load.specifier ?? '' } : [],
    ),
  );
  const preloaded = tools.commands.flatMap((command) =>
    [...command.args, ...nodeOptionsOf(command)].map(({ text }) => ({
      pkg: command.pkg,
      name: text.replace(/^--require=/, ''),
    })),
  );
  const withImportHook = new Set(tools.commands.filter(hasImportHook).map(({ pkg }) => pkg));
  const found = [...loaded, ...preloaded].flatMap(({ pkg, name }) =>
    TOOLS.filter(([, pattern]) => pattern.test(name) && !withImportHook.has(pkg)).map((tool) => [pkg, tool] as const),
  );
  // Of two agents in a package, the one that patches more counts, so it goes last.
  return new Map([...found.filter(([, tool]) => tool[3]), ...found.filter(([, tool]) => !tool[3])]);
}

function keepPatchedPackagesRequired(context: ReviewContext): void {
  const { modules, tools, packages, amend } = context;
  for (const [pkg, [tool, , esmSetup, patched = PATCHED]] of toolsIn(context)) {
    // Sentry before 8 needs no hook: it requires the packages itself and patches them in place.
    if (
      packages.get(pkg)?.kind !== 'application' ||
      (tool === 'Sentry' && !tools.installed.satisfies('@sentry/node', '>=8', pkg))
    )
      continue;
    const isPatched = (name: string): boolean =>
      patched.has(name) || tools.installed.isDeclared(`@opentelemetry/instrumentation-${name}`, pkg);
    const inProduction = [...modules.values()].filter((it) => it.pkg === pkg && it.host.node && !looksLikeTest(it));
    for (const edge of inProduction.flatMap(({ edges }) => edges)) {
      const name = builtinName(edge.load.specifier ?? '');
      if (edge.runs && !edge.to && !isNativeImport(edge) && isPatched(name))
        amend(edge, { needsRequire: { ...findingAt(edge, 'instrumented'), details: [name, tool, esmSetup] } });
    }
  }
}

export const instrumentation: Integration = {
  name: 'OpenTelemetry, Sentry, Datadog, New Relic, Elastic APM and Application Insights',
  source: 'https://github.com/open-telemetry/opentelemetry-js/blob/main/doc/esm-support.md',
  versions: 'Sentry from 8; New Relic before and from 9.3',
  summary:
    "These trace packages such as `express` by hooking `require`, so an application goes on loading those with `require`, through `createRequire`. Once a script starts the agent's hook for ES modules, they become imports. From New Relic 9.3, `newrelic.js` stays CommonJS, as `.cjs`.",
  libraries: TOOLS.map(([, specifier]) => [specifier, { instruments: true }]),
  configs: [{ name: /^newrelic\.js$/, package: 'newrelic', findsCjs: '>=9.3' }],
  afterSurvey: keepPatchedPackagesRequired,
};
