import type { Stats } from 'node:fs' assert { 'resolution-mode': 'require' };

export type Size = Stats['size'];
