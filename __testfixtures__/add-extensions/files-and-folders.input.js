import { sep } from 'node:path/posix';
import { name } from './util';
import { model } from './user.model';
import { routes } from './routes';

console.log(sep, name, model, routes);
