// Builtins, in each form of declaration.
const path = require('path');
const { format, inspect: show } = require('util');
const EventEmitter = require('events').EventEmitter;

console.log(path.posix.join('a', 'b'), format('%d', 1), show({}), EventEmitter.name);
