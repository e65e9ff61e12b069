import { Shape, Square } from './shapes.js';

export const square: Shape = new Square();
