import { sep } from 'node:path/posix';
import { name } from './util.js';
import { model } from './user.model.js';
import { routes } from './routes/index.js';

console.log(sep, name, model, routes);
