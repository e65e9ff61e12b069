var mode = 0o755;
var reset = '\x1b[0m';

console.log(mode, reset.length);
