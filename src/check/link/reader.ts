import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { parseSource } from '../../analyze/syntax/parse.js';
import { scriptsIn } from '../../formats/component.js';
import type { Module } from '../../model/plan.js';
import type { Span } from '../../model/text.js';
import type { DiskFiles } from '../../project/disk.js';
import { isComponent } from '../../support/paths.js';
import { type Interface, parseInterface, type Source } from './interface.js';

/** How far edits are expected to have moved a body. One that has moved further is simply parsed again. */
const SEARCH_RANGE = 4000;
const BATCH_SIZE = 16;

/** A function body that is still there to the letter has been parsed already, and most of a file is such bodies. */
function withoutUnchanged(bodies: Span[], before: string, after: string): string {
  let [rest, from, shift] = ['', 0, 0];
  for (const { start, end } of bodies) {
    const body = before.slice(start, end);
    const near = Math.max(from, start + shift - SEARCH_RANGE);
    const at = after.startsWith(body, start + shift)
      ? start + shift
      : near + after.slice(near, end + shift + SEARCH_RANGE).indexOf(body);
    if (at < near) continue;
    [rest, from, shift] = [`${rest}${after.slice(from, at)}{}`, at + body.length, at - start];
  }
  return rest + after.slice(from);
}

/**
 * Reads the new texts. With a thread, that is done while the main one goes on rewriting. Nobody waits for the thread:
 * what it has not finished when asked is parsed on the spot.
 */
export class InterfaceReader {
  private readonly files: DiskFiles;
  private readonly port: MessagePort | undefined;
  private readonly offered = new Map<Module, { after: string; index: number }>();
  private readonly results: Interface[] = [];
  private batch: Source[] = [];

  constructor(files: DiskFiles, usesThread: boolean) {
    this.files = files;
    if (!usesThread) return;
    const { port1, port2 } = new MessageChannel();
    const options = { workerData: port2, transferList: [port2], execArgv: [] };
    new Worker(new URL('./link-worker.js', import.meta.url), options).on('error', () => this.close()).unref();
    this.port = port1;
  }

  /** Announces a text that will probably be asked for. */
  offer(module: Module, after: string): void {
    if (!this.port || module.format !== 'esm' || this.offered.has(module)) return;
    this.offered.set(module, { after, index: this.offered.size });
    if (this.batch.push(this.sourceOf(module, after)) < BATCH_SIZE) return;
    this.port.postMessage(this.batch);
    this.batch = [];
  }

  /** The module's interface, or why it does not parse. */
  read(module: Module, after: string): Interface | string {
    const result = this.finished(module, after) ?? parseInterface(this.sourceOf(module, after));
    if (result.error === undefined) return result;
    // Flow, and some of what tsc accepts, only Babel knows.
    const isCompiled = module.typed || module.facts.traits.needsCompiler;
    const isValid =
      isCompiled &&
      'ast' in parseSource(isComponent(module.path) ? 'script.ts' : module.newPath, this.sourceOf(module, after).text);
    return isValid ? result : `it would not parse as a module: ${result.error}`;
  }

  close(): void {
    this.port?.close();
  }

  private finished(module: Module, after: string): Interface | undefined {
    const offer = this.offered.get(module);
    if (!this.port || offer?.after !== after) return undefined;
    while (this.results.length <= offer.index) {
      const batch = receiveMessageOnPort(this.port)?.message as Interface[] | undefined;
      if (!batch) break;
      this.results.push(...batch);
    }
    return this.results[offer.index];
  }

  private sourceOf({ path, newPath, typed, facts }: Module, after: string): Source {
    if (isComponent(path)) return { path: `${path}.tsx`, text: scriptsIn(path, after).text, lang: undefined };
    const text = withoutUnchanged(facts.validBodies, this.files.textOf(path), after);
    return { path: newPath, text, lang: typed ? undefined : facts.traits.needsCompiler ? 'jsx' : 'js' };
  }
}
