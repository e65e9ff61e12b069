var mode = 0755;
var reset = '\033[0m';

console.log(mode, reset.length);
