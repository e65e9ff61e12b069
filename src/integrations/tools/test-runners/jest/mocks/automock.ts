// Builds the mock for `jest.mock('./a')` without a factory, which Jest cannot generate for an ES module.
import type { Value } from '../../../../../model/facts/index.js';
import type { Module } from '../../../../../model/plan.js';
import type { Style } from '../../../../../model/text.js';
import { printRecord } from '../../../../../text/print.js';

/** The start of a function's text: `function`, `(a, b) =>` or `a =>`, perhaps after `async`. */
const FUNCTION = /^(async\s+)?(function\b|\([^()]*(\{[^]*?\})?[^()]*\)\s*=>|\w+\s*=>)/;

function isPlainFunction(value: Value, name: string, text: string): boolean {
  // `jest.fn()` is not enough for a constructor such as `User`, or for a function with members: `log.level = 1`.
  const own = (value.name ?? name).replaceAll('$', '\\$');
  if (/^[A-Z]/.test(own) || (own !== '' && new RegExp(`\\b${own}\\.[\\w.]+\\s*=[^=]`).test(text))) return false;
  if (value.kind !== 'identifier') return FUNCTION.test(text.slice(value.start, value.end));
  const declared = new RegExp(
    `^(?:(?:async )?function\\*? ${own}\\b|(?:const|let|var) ${own} = (.{0,200}))`,
    'ms',
  ).exec(text);
  return declared !== null && value.settled === true && (declared[1] === undefined || FUNCTION.test(declared[1]));
}

/**
 * `jest.fn()` for a module that is one plain function, or `{ a: jest.fn() }` for an object of them. Undefined for any
 * other, which needs `automock()` on the real module.
 */
export function inlineAutomock({ facts: { exports } }: Module, text: string, style: Style): string | undefined {
  const { members, isRecord, assignment, references } = exports;
  const isFunction = ({ name, value, method }: (typeof members)[number]): boolean =>
    method !== undefined || isPlainFunction(value, name, text);
  if (isRecord && members.length > 0 && members.every(isFunction))
    return printRecord(
      members.map(({ name }) => [name, 'jest.fn()']),
      style,
    );
  return assignment && references.length === 0 && isPlainFunction(assignment.value, '', text) ? 'jest.fn()' : undefined;
}

/** The text of `jest.automock.js`. */
export const AUTOMOCK_HELPER = `import { jest } from '@jest/globals';

const OWN_TO_FUNCTIONS = ['length', 'name', 'arguments', 'caller'];
const BASES = [null, Object.prototype, Function.prototype];

function membersOf(value) {
  if (BASES.includes(value)) {
    return [];
  }
  const own = Object.entries(Object.getOwnPropertyDescriptors(value))
    .filter(([, member]) => 'value' in member)
    .map(([name, member]) => [name, member.value]);
  return [...membersOf(Object.getPrototypeOf(value)), ...own];
}

// Each instance records its own calls, and passes them on to its class.
function mockFunction() {
  const mock = jest.fn(function construct() {
    if (this instanceof mock) {
      Object.keys(mock.prototype)
        .filter((name) => jest.isMockFunction(mock.prototype[name]))
        .filter((name) => name !== 'constructor')
        .forEach((name) => {
          this[name] = jest.fn((...args) => mock.prototype[name].apply(this, args));
        });
    }
  });
  return mock;
}

// What jest.mock() without a factory makes of a module's value.
export default function automock(value, seen = new Map()) {
  const isFunction = typeof value === 'function';
  const tag = Object.prototype.toString.call(value);
  if (Array.isArray(value)) {
    return [];
  }
  if (!isFunction && !/ (Object|Module)]/.test(tag)) {
    return value;
  }
  if (!seen.has(value)) {
    const mock = isFunction ? mockFunction() : {};
    seen.set(value, mock);
    membersOf(value)
      .filter(([name]) => !isFunction || !OWN_TO_FUNCTIONS.includes(name))
      .forEach(([name, member]) => {
        mock[name] = automock(member, seen);
      });
  }
  return seen.get(value);
}
`;
