var pkg = { name: 'demo' };
var iface = 'eth0';

console.log({ package: pkg, interface: iface }, pkg.name);
