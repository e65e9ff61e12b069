// `--reporter sarif`: the diagnostics as SARIF 2.1.0, which GitHub code scanning reads.
import type { Severity } from '../model/diagnostics/message.js';
import { toJson } from './json.js';
import type { ReportStyle } from './reporters.js';
import type { Outcome } from './outcome.js';
import type { Diagnostic } from './types.js';
import { version } from './version.js';
import { generalWording } from './wording.js';

const SCHEMA = 'https://json.schemastore.org/sarif-2.1.0.json';
const LEVELS: Record<Severity, string> = { error: 'error', 'step-down': 'warning', warning: 'warning', note: 'note' };

export function sarif({ report }: Outcome, { prefix }: ReportStyle): string {
  const { diagnostics } = report;
  const rules = [...new Map(diagnostics.map((diagnostic) => [diagnostic.code, diagnostic])).values()];
  const ruleIndexes = new Map(rules.map(({ code }, index) => [code, index]));
  const results = diagnostics.map((diagnostic) => ({
    ruleId: diagnostic.code,
    ruleIndex: ruleIndexes.get(diagnostic.code),
    level: LEVELS[diagnostic.severity],
    message: messageOf(`${diagnostic.reason} Fix: ${diagnostic.fix}`),
    locations: [locate(diagnostic, prefix)],
    ...(diagnostic.cause !== undefined && { relatedLocations: [asCause(diagnostics[diagnostic.cause]!, prefix)] }),
  }));
  const run = {
    tool: { driver: { name: 'esmshift', version, rules: rules.map(toRule) } },
    properties: {
      shipped: report.shipped,
      blockers: report.blockers,
      counts: report.counts,
      todo: report.todo,
      verified: report.verified,
      rehearsed: report.rehearsed,
      upgrades: report.upgrades,
    },
    columnKind: 'utf16CodeUnits',
    results,
  };
  return toJson({ $schema: SCHEMA, version: '2.1.0', runs: [run] });
}

function toRule(diagnostic: Diagnostic): object {
  const { title, reason, fix } = generalWording(diagnostic.code) ?? diagnostic;
  return {
    id: diagnostic.code,
    shortDescription: { text: title },
    fullDescription: { text: reason },
    help: { text: fix },
    defaultConfiguration: { level: LEVELS[diagnostic.severity] },
  };
}

/** In a SARIF message, `[text](target)` is a link, so code such as `handlers[name](app)` is escaped. */
const messageOf = (text: string): object => ({ text: text.replace(/\[([^[\]]*)\](?=\()/g, '\\[$1\\]') });

const asCause = (cause: Diagnostic, prefix: string): object => ({
  ...locate(cause, prefix),
  message: messageOf(`Caused by: ${cause.title}`),
});

const locate = ({ file, line, column }: Diagnostic, prefix: string): object => ({
  physicalLocation: {
    artifactLocation: { uri: (prefix + file).split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' },
    region: { startLine: line, startColumn: column },
  },
});
