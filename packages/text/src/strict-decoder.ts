import { standardDecoder } from './standard-decoder.js';
import type { Decoder } from './standard-decoder.js';

const MARKS = [
  { encoding: 'utf-8', bytes: [0xef, 0xbb, 0xbf] },
  { encoding: 'utf-16le', bytes: [0xff, 0xfe] },
  { encoding: 'utf-16be', bytes: [0xfe, 0xff] },
];
const NO_BYTES: Uint8Array = new Uint8Array();
const STREAM = { stream: true };

/**
 * Turns bytes into text, by their byte-order mark if they have one. At invalid bytes it calls `onInvalid`, once the text of
 * every line before them has been given. `TextDecoder` does not tell where it failed, so it is fed whole lines.
 */
export class StrictDecoder {
  /** For a line that spans chunks. It is made once the mark has been seen, or ruled out. */
  private spanning: Decoder | undefined = undefined;
  /** Node is twice as fast on ASCII in a UTF-8 decoder that has never streamed, and a third slower on other text. */
  private forAscii: Decoder | undefined = undefined;
  private wasAscii = true;
  /** The start of what may be a mark, or half of a UTF-16 unit. */
  private held = NO_BYTES;
  private unit = 1;

  constructor(
    public encoding: string,
    private readonly onText: (text: string) => void,
    private readonly onInvalid: () => never,
  ) {}

  push(chunk: Uint8Array): void {
    let bytes = this.held.length === 0 ? chunk : concatenate(this.held, chunk);
    if (this.spanning === undefined) {
      const mark = MARKS.find((mark) => mark.bytes.every((byte, i) => i >= bytes.length || bytes[i] === byte));
      if (mark && bytes.length < mark.bytes.length) return this.hold(bytes);
      this.begin(mark?.encoding ?? this.encoding);
      bytes = bytes.subarray(mark?.bytes.length);
    }
    const usable = bytes.length - (bytes.length % this.unit);
    this.hold(bytes.subarray(usable));
    this.decodeLines(bytes.subarray(0, usable));
  }

  /** Checks that the bytes did not stop within a character. */
  end(): void {
    if (this.spanning === undefined) this.begin(this.encoding);
    // Only as a stream: Node's shortcut for windows-1252 in one piece reads it as Latin-1, and drops a leading 0xFF.
    this.decodeWithinLine(this.held);
    this.onText(this.decode(this.spanning!, NO_BYTES, undefined) ?? this.onInvalid());
    this.held = NO_BYTES;
  }

  /** A copy, since the source may use its buffer again. */
  private hold(bytes: Uint8Array): void {
    this.held = bytes.length === 0 ? NO_BYTES : Uint8Array.from(bytes);
  }

  private begin(encoding: string): void {
    this.encoding = encoding;
    this.unit = encoding.startsWith('utf-16') ? 2 : 1;
    this.spanning = this.newDecoder();
    if (encoding === 'utf-8') this.forAscii = this.newDecoder();
  }

  private decodeLines(bytes: Uint8Array): void {
    const first = this.endOfLine(bytes, 0);
    let last = bytes.length;
    while (last > first && !this.isBreak(bytes, last - this.unit)) last -= this.unit;

    this.decodeWithinLine(bytes.subarray(0, first));
    const middle = bytes.subarray(first, last);
    const whole = this.wasAscii ? this.forAscii : undefined;
    const text = whole ? this.decode(whole, middle, undefined) : this.decode(this.spanning!, middle, STREAM);
    this.wasAscii = text?.length === middle.length;
    this.onText(text ?? this.failWithin(middle));
    this.decodeWithinLine(bytes.subarray(last));
  }

  private decodeWithinLine(bytes: Uint8Array): void {
    this.onText(this.decode(this.spanning!, bytes, STREAM) ?? this.onInvalid());
  }

  /** Goes over the lines again, one at a time, to give the good ones. */
  private failWithin(lines: Uint8Array): never {
    this.spanning = this.newDecoder();
    for (let start = 0; start < lines.length;) {
      this.decodeWithinLine(lines.subarray(start, (start = this.endOfLine(lines, start))));
    }
    return this.onInvalid();
  }

  private decode(decoder: Decoder, bytes: Uint8Array, options: typeof STREAM | undefined): string | undefined {
    try {
      return decoder.decode(bytes, options);
    } catch {
      return undefined;
    }
  }

  /** The index after the next line break, or the length. */
  private endOfLine(bytes: Uint8Array, from: number): number {
    let index = from;
    while (index < bytes.length && !this.isBreak(bytes, index)) index += this.unit;
    return Math.min(index + this.unit, bytes.length);
  }

  private isBreak(bytes: Uint8Array, index: number): boolean {
    let code = bytes[index];
    if (this.unit === 2)
      code = this.encoding === 'utf-16le' ? code | (bytes[index + 1] << 8) : (code << 8) | bytes[index + 1];
    return code === 0x0a || code === 0x0d;
  }

  private newDecoder(): Decoder {
    return standardDecoder(this.encoding);
  }
}

function concatenate(a: Uint8Array, b: Uint8Array): Uint8Array {
  const both = new Uint8Array(a.length + b.length);
  both.set(a);
  both.set(b, a.length);
  return both;
}
