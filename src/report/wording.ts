// A diagnostic's text apart from any one occurrence, for `esmshift explain <code>`, SARIF's rules and the docs.
import { fill, messages, type DiagnosticCode } from '../model/diagnostics/catalog.js';
import type { Message } from '../model/diagnostics/message.js';

/** Shows each `{0}` by its name in `placeholders`, such as `<the specifier>`. */
export function withPlaceholders(message: Message): Message {
  const names = Array.from({ length: 10 }, (_, index) => message.placeholders?.[index] ?? '…');
  const details = names.map((name) => (/^<.*>$|^…$/.test(name) ? name : `<${name}>`));
  const { title, reason, fix } = message;
  return { ...message, title: fill(title, details), reason: fill(reason, details), fix: fill(fix, details) };
}

export const generalWording = (code: string): Message | undefined =>
  Object.hasOwn(messages, code) ? withPlaceholders(messages[code as DiagnosticCode]) : undefined;
