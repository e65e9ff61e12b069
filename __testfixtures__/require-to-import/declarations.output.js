// Builtins, in each form of declaration.
import path from 'path';
import { format, inspect as show } from 'util';
import { EventEmitter } from 'events';

console.log(path.posix.join('a', 'b'), format('%d', 1), show({}), EventEmitter.name);
