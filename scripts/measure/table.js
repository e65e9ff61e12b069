import os from 'node:os';

export function printTable(header, rows) {
  for (const cells of [header, header.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
  console.log();
}

export function printHardware() {
  const memory = Math.round(os.totalmem() / 2 ** 30);
  const processor = `${os.cpus()[0]?.model.trim() ?? 'unknown processor'}, ${os.availableParallelism()} cores`;
  console.log(`${processor}, ${memory} GiB, ${os.type()} ${os.arch()}, Node ${process.versions.node}`);
}
