import type { Shape, Square } from './shapes.js';

export const sidesOf = (shape: Shape | Square): number => shape.sides;
