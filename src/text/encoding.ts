// Turns a file's bytes into text and back without loss, whatever its encoding or byte-order mark.
import { isUtf8 } from 'node:buffer';

export interface Encoding {
  /** `non-utf8` is Latin-1, Windows-1252, or UTF-8 with stray bytes. */
  charset: 'utf8' | 'utf16le' | 'utf16be' | 'non-utf8';
  bom: boolean;
}

export interface Decoded {
  /** Without the byte-order mark. */
  text: string;
  encoding: Encoding;
}

/** The encoding of a new file. */
export const UTF8: Encoding = { charset: 'utf8', bom: false };

// Node reads every source as UTF-8, so we do too. A stray byte stands in the text as a lone surrogate, which no UTF-8
// decodes to: it can be written back exactly, while text that we insert is written as UTF-8.
const STRAY_BASE = 0xdc00;
const STRAY_RUN = /([\udc80-\udcff]+)/u;

export function decode(bytes: Buffer): Decoded {
  if (bytes.length % 2 === 0) {
    if (bytes[0] === 0xff && bytes[1] === 0xfe) return decodeUtf16(bytes, 'utf16le');
    if (bytes[0] === 0xfe && bytes[1] === 0xff) return decodeUtf16(Buffer.from(bytes).swap16(), 'utf16be');
  }
  const bom = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const body = bom ? bytes.subarray(3) : bytes;
  if (isUtf8(body)) return { text: body.toString(), encoding: { charset: 'utf8', bom } };
  return { text: decodeWithStrayBytes(body), encoding: { charset: 'non-utf8', bom } };
}

export function encode(text: string, { charset, bom }: Encoding): Buffer {
  const whole = bom ? `\ufeff${text}` : text;
  if (charset === 'utf16le') return Buffer.from(whole, 'utf16le');
  if (charset === 'utf16be') return Buffer.from(whole, 'utf16le').swap16();
  return charset === 'utf8' ? Buffer.from(whole) : encodeWithStrayBytes(whole);
}

function decodeUtf16(littleEndian: Buffer, charset: 'utf16le' | 'utf16be'): Decoded {
  return { text: littleEndian.toString('utf16le', 2), encoding: { charset, bom: true } };
}

function decodeWithStrayBytes(bytes: Buffer): string {
  let text = '';
  let runStart = 0;
  for (let at = 0; at < bytes.length;) {
    const length = sequenceLength(bytes, at);
    if (length === 0) {
      text += bytes.toString('utf8', runStart, at) + String.fromCharCode(STRAY_BASE + bytes.readUInt8(at));
      runStart = at + 1;
    }
    at += length || 1;
  }
  return text + bytes.toString('utf8', runStart);
}

/** The length of the UTF-8 sequence that starts here, or 0 if none does. */
function sequenceLength(bytes: Buffer, at: number): number {
  const lead = bytes.readUInt8(at);
  if (lead < 0x80) return 1;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  return isUtf8(bytes.subarray(at, at + length)) ? length : 0;
}

function encodeWithStrayBytes(text: string): Buffer {
  // Splitting on a captured group puts the stray runs at odd indexes; `latin1` writes each unit's low byte.
  return Buffer.concat(text.split(STRAY_RUN).map((part, index) => Buffer.from(part, index % 2 ? 'latin1' : 'utf8')));
}
