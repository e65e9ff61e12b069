// Loads a user's jscodeshift transform. jiti does it, so the file may be CommonJS, an ES module or TypeScript.
import { Console } from 'node:console';
import fs from 'node:fs';
import path from 'node:path';
import { createJiti } from 'jiti';
import type { API, FileInfo, Parser } from 'jscodeshift';
import { EsmshiftError } from '../model/errors.js';
import { isObject } from '../support/json-values.js';

const PARSERS = ['babel', 'babylon', 'flow', 'ts', 'tsx'];

/** A user's jscodeshift transform, with the options of this run. */
export interface CustomTransform {
  /** Absolute, with links resolved. */
  file: string;
  name: string;
  /** Undefined leaves the choice to each file's extension. */
  parser: string | Parser | undefined;
  options: Record<string, unknown>;
  run(file: FileInfo, api: API, options: Record<string, unknown>): unknown;
}

export async function loadCustomTransform(given: string, options: Record<string, unknown>): Promise<CustomTransform> {
  if (!fs.statSync(given, { throwIfNoEntry: false })?.isFile())
    throw new EsmshiftError(`There is no transform file ${given}.`);
  const [file, name] = [fs.realpathSync(given), path.basename(given)];
  const module = await importModule(file, name);
  // A compiled ES module that Node loads as CommonJS has its default export one level further down.
  const layers = [module, member(module, 'default'), member(member(module, 'default'), 'default')];
  const run = layers.findLast((layer) => typeof layer === 'function') as CustomTransform['run'] | undefined;
  if (!run) throw new EsmshiftError(`${name} must export a function, as its default export or as module.exports.`);
  // As under jscodeshift itself, a transform's own `parser` export wins over `--parser`.
  const parser = layers.map((layer) => member(layer, 'parser')).find(Boolean) ?? options.parser;
  return { file, name, options, run, parser: checkedParser(parser) };
}

/** What a transform logs must not end up inside a patch or a JSON report. */
export async function withConsoleOnStderr<Result>(work: () => Promise<Result>): Promise<Result> {
  const original = globalThis.console;
  globalThis.console = new Console(process.stderr);
  try {
    return await work();
  } finally {
    globalThis.console = original;
  }
}

/** The message of whatever was thrown, without the stack that some libraries put inside it. */
export function summaryOf(thrown: unknown): string {
  const message = String(member(thrown, 'message') ?? thrown);
  return message.split(/\n\s*(?:at |Require stack:)/)[0]?.replace(/\s*\n\s*/g, ' ') ?? message;
}

async function importModule(file: string, name: string): Promise<unknown> {
  try {
    return await createJiti(import.meta.url, { fsCache: false }).import(file);
  } catch (error) {
    throw new EsmshiftError(`Cannot load ${name}: ${summaryOf(error)}`, { cause: error });
  }
}

const member = (value: unknown, key: string): unknown =>
  isObject(value) || typeof value === 'function' ? Reflect.get(value, key) : undefined;

function checkedParser(parser: unknown): CustomTransform['parser'] {
  if (parser === undefined || (typeof parser === 'string' && PARSERS.includes(parser))) return parser;
  if (typeof member(parser, 'parse') === 'function') return parser as Parser;
  throw new EsmshiftError(`The parser must be one of ${PARSERS.join(', ')}, or an object with a parse function.`);
}
