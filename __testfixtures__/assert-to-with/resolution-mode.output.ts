import type { Stats } from 'node:fs' with { 'resolution-mode': 'require' };

export type Size = Stats['size'];
