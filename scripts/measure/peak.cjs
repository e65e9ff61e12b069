// Preloaded into a measured process: reports its peak memory, threads included, in KB on descriptor 3.
if (require('node:worker_threads').isMainThread)
  process.on('exit', () => require('node:fs').writeSync(3, String(process.resourceUsage().maxRSS)));
