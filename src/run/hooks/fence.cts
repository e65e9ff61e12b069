// Preloaded into a program that is rehearsed (see `../fence.ts`). Node's permission model denies writes and child
// processes. This also denies the network, closes gaps in the model, and records how far the program got. It guards
// against accidents, not malice.
import childProcess = require('node:child_process');
import dgram = require('node:dgram');
import dns = require('node:dns');
import fs = require('node:fs');
import Module = require('node:module');
import net = require('node:net');
import os = require('node:os');
import stream = require('node:stream');
import url = require('node:url');
import threads = require('node:worker_threads');

type Method = (...args: unknown[]) => unknown;

const { writeFileSync } = fs;
const { exit } = process;
const recordFile = process.env.ESMSHIFT_RECORD ?? '';
const quietMs = Number(process.env.ESMSHIFT_QUIET_MS);
const record = { events: [] as string[], loaded: [] as string[], output: '', error: undefined as string | undefined };

function replace(owner: object, name: string, make: (real: Method) => Method): void {
  const members = owner as Record<string, Method | undefined>;
  const real = members[name];
  if (real) members[name] = make(real);
}

function deny(action: string): never {
  record.events.push(action);
  throw Object.assign(new Error(`A rehearsal may not ${action}.`), { code: 'ERR_ACCESS_DENIED' });
}

/**
 * Makes writes seem to succeed, so that a server that starts with `fs.mkdirSync('logs')` still gets as far as `listen`.
 */
function swallowWrites(): void {
  const pretend = (): undefined => void record.events.push('write');
  for (const name of ['mkdir', 'writeFile', 'appendFile', 'chmod']) {
    replace(
      fs,
      `${name}Sync`,
      (real) =>
        (...args) =>
          typeof args[0] === 'number' ? real(...args) : pretend(),
    );
    replace(
      fs,
      name,
      () =>
        (...args) =>
          process.nextTick(args.at(-1) as Method, pretend() ?? null),
    );
    replace(fs.promises, name, () => async () => pretend());
  }
  replace(fs, 'createWriteStream', () => () => pretend() ?? new stream.Writable({ write: (_, __, done) => done() }));
  const opensToWrite = (flags: unknown): boolean => typeof flags === 'string' && /[wa]/.test(flags);
  replace(
    fs,
    'openSync',
    (real) =>
      (file, flags, ...rest) =>
        real(opensToWrite(flags) ? (pretend() ?? os.devNull) : file, flags, ...rest),
  );
}

/** Connections and lookups never answer. The first `server.listen()` ends the program, which has then started well. */
function closeNetwork(): void {
  // The connection never answers, so the program goes on with whatever else it starts.
  replace(
    net.Socket.prototype,
    'connect',
    () =>
      function (this: net.Socket, target: unknown) {
        // tsx connects to its parent process through a pipe. That is not the program's doing, so it is not recorded.
        const { path = '' } = ([target].flat()[0] ?? {}) as { path?: string | null };
        if (!/tsx-.*\.pipe$/.test(String(path))) record.events.push('connect');
        return Object.assign(this, { connecting: true });
      },
  );
  for (const owner of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype])
    for (const name of Object.getOwnPropertyNames(owner).filter((it) => /^(lookup|resolve|reverse)/.test(it)))
      replace(owner, name, () => () => new Promise(() => record.events.push('connect')));
  for (const name of ['bind', 'send', 'connect'])
    replace(dgram.Socket.prototype, name, () => () => record.events.push('connect'));
  replace(
    net.Server.prototype,
    'listen',
    () =>
      function (this: net.Server) {
        record.events.push('listen');
        setImmediate(() => exit(0));
        return this;
      },
  );
}

/** Under tsx the permission model has to allow child processes, for esbuild's binary. This denies all the others. */
function denyProcesses(): void {
  for (const name of ['spawn', 'spawnSync', 'exec', 'execSync', 'execFile', 'execFileSync', 'fork'])
    replace(
      childProcess,
      name,
      (real) =>
        (...args) =>
          /[\\/]esbuild(\.exe)?$/.test(String(args[0])) ? real(...args) : deny('start a process'),
    );
  replace(
    process,
    'kill',
    (real) =>
      (...args) =>
        args[0] === process.pid || args[1] === 0 ? real(...args) : deny('signal a process'),
  );
}

/**
 * Closes the gaps in the permission model: `new Worker(file, { execArgv: [] })` would run outside it, and node:sqlite
 * and native addons such as better-sqlite3 write files or connect in spite of it.
 */
function closeHoles(): void {
  const fence = process.execArgv.filter((it) => /^--((experimental-)?permission|allow-|require=.*fence\.cjs)/.test(it));
  const Fenced = class extends threads.Worker {
    constructor(file: string | URL, options: threads.WorkerOptions = {}) {
      super(file, options.execArgv ? { ...options, execArgv: [...fence, ...options.execArgv] } : options);
    }
  };
  Object.assign(threads, { Worker: Fenced });
  replace(
    process,
    'dlopen',
    (real) =>
      (...args) =>
        /sqlite|lmdb|level|duckdb|rocksdb|zeromq|rdkafka|libpq|oracledb|couchbase|odbc|node-pty/i.test(String(args[1]))
          ? deny('open a database')
          : real(...args),
  );
  const sqlite = Module.isBuiltin('node:sqlite') ? (require('node:sqlite') as object) : {};
  replace(
    sqlite,
    'DatabaseSync',
    (real) =>
      function (file: unknown, ...rest: unknown[]) {
        return file === ':memory:' ? Reflect.construct(real, [file, ...rest]) : deny('open a database');
      },
  );
}

/**
 * Records the output, the uncaught error and the loaded modules, and ends a program that has gone quiet. With
 * `NODE_DEBUG=esm`, Node names each ES module on stderr as it loads it. CommonJS ones are in `require.cache`.
 */
function watch(): void {
  const timer = setTimeout(() => exit(record.events.push('keep running') && 0), quietMs).unref();
  for (const out of [process.stdout, process.stderr])
    replace(out, 'write', (real) => (chunk, ...rest) => {
      const text = String(chunk);
      if (!text.startsWith(`ESM ${process.pid}: `)) {
        if (!/^\(node:\d+\) /.test(text)) record.output = (record.output + text).slice(-20_000);
        return real.call(out, chunk, ...rest);
      }
      const name = /: (?:Storing|Translating \w+) '?(file:[^\s']+)/.exec(text)?.[1];
      if (name) record.loaded.push(url.fileURLToPath(name));
      timer.refresh();
      return true;
    });
  process.on(
    'uncaughtExceptionMonitor',
    (error: NodeJS.ErrnoException | undefined) => (record.error ??= error?.code ?? error?.name ?? 'Error'),
  );
  process.on('exit', () => {
    const loaded = [...record.loaded, ...Object.keys(require.cache)].filter((it) => !it.includes('node_modules'));
    writeFileSync(recordFile, JSON.stringify({ ...record, loaded }));
  });
}

swallowWrites();
closeNetwork();
denyProcesses();
closeHoles();
Module.syncBuiltinESMExports();
if (threads.isMainThread) watch();
