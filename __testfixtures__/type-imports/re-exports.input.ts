export { Shape, Square } from './shapes.js';
