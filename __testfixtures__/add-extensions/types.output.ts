import type { Shape } from './shape.js';

export type Sides = import('./shape.js').Shape['sides'];
export const square: Shape = { sides: 4 };
