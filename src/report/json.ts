// `--reporter json`: the `Report` as it is.
import type { Outcome } from './outcome.js';

// Control characters, line separators and bidi controls. `JSON.stringify` leaves them raw, and a terminal acts on them.
const UNPRINTABLE = /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

export const toJson = (value: unknown): string =>
  `${JSON.stringify(value, null, 2).replace(UNPRINTABLE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)}\n`;

export const json = ({ report }: Outcome): string => toJson(report);
