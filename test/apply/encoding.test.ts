import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { decode, encode } from '../../src/text/encoding.js';

test.each([
  ['utf8', false, Buffer.from('é😀')],
  ['utf8', true, Buffer.from('\ufeffé😀')],
  ['utf16le', true, Buffer.from('\ufeffé😀', 'utf16le')],
  ['utf16be', true, Buffer.from('\ufeffé😀', 'utf16le').swap16()],
])('reads and writes %s (byte-order mark: %s)', (charset, bom, bytes) => {
  const { text, encoding } = decode(bytes);
  expect({ text, encoding }).toEqual({ text: 'é😀', encoding: { charset, bom } });
  expect(encode(text, encoding)).toEqual(bytes);
});

test('text added to a Latin-1 file is UTF-8, and the old bytes stay', () => {
  const bytes = Buffer.from('// café\n', 'latin1');
  const { text, encoding } = decode(bytes);
  const added = "import './été💀.js';";
  expect(encode(text + added, encoding)).toEqual(Buffer.concat([bytes, Buffer.from(added)]));
});

test('UTF-8 beside a stray byte reads as Node reads it', () => {
  const { text } = decode(Buffer.concat([Buffer.from([0x92]), Buffer.from("require('./été')")]));
  expect(text.slice(1)).toBe("require('./été')");
});

test('any bytes come back the same, after any mark', () => {
  for (let seed = 0; seed < 1000; seed++) {
    const noise = createHash('sha512')
      .update(String(seed))
      .digest()
      .subarray(0, seed % 64);
    for (const mark of ['', 'efbbbf', 'efbbbfefbbbf', 'fffe', 'feff', 'edb280']) {
      const bytes = Buffer.concat([Buffer.from(mark, 'hex'), noise]);
      const { text, encoding } = structuredClone(decode(bytes));
      expect(encode(text, encoding).toString('hex')).toBe(bytes.toString('hex'));
    }
  }
});
