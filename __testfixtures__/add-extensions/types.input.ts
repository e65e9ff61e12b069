import type { Shape } from './shape';

export type Sides = import('./shape').Shape['sides'];
export const square: Shape = { sides: 4 };
