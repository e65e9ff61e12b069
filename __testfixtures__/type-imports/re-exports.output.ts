export { type Shape, Square } from './shapes.js';
