var package = { name: 'demo' };
var interface = 'eth0';

console.log({ package, interface }, package.name);
