import { LineSplitter } from './line-splitter.js';
import { StrictDecoder } from './strict-decoder.js';

export interface LineSettings {
  /** The standard name of the encoding that the user gave, if any. */
  readonly encoding: string | undefined;
  readonly maxLength: number;
}

/** Makes lines of chunks of bytes or text. At input that it cannot read it throws, after the lines before that. */
export class LineReader {
  private readonly splitter: LineSplitter;
  private readonly decoder: StrictDecoder;
  private hasBytes = false;
  private hasText = false;

  constructor({ encoding, maxLength }: LineSettings, onLine: (line: string) => void) {
    const splitter = (this.splitter = new LineSplitter(maxLength, (line) => {
      if (splitter.count < 2 && encoding === undefined && this.hasBytes && looksLikeUtf16(line)) {
        throw this.unreadable('looks like UTF-16 with no byte-order mark', "'utf-16le' or 'utf-16be'");
      }
      onLine(line);
    }));
    this.decoder = new StrictDecoder(
      encoding ?? 'utf-8',
      (text) => splitter.push(text),
      () => {
        throw this.unreadable(`has bytes that are not valid ${this.decoder.encoding}`, "'windows-1252' or 'utf-16le'");
      },
    );
  }

  push(chunk: Uint8Array | string): void {
    if (typeof chunk !== 'string') {
      this.hasBytes = true;
      return this.decoder.push(chunk);
    }
    if (this.hasBytes) this.decoder.end();
    const isStart = !this.hasBytes && !this.hasText;
    this.hasText ||= chunk !== '';
    this.splitter.push(isStart && chunk.startsWith('\uFEFF') ? chunk.slice(1) : chunk);
  }

  end(): void {
    if (this.hasBytes) this.decoder.end();
    this.splitter.end();
  }

  private unreadable(problem: string, examples: string): TypeError {
    const line = this.splitter.count + 1;
    return new TypeError(
      `lines(): line ${line} ${problem}. Name the input's encoding in the encoding option, such as ${examples}`,
    );
  }
}

/**
 * Most UTF-16 is valid UTF-8 too, by chance. But the other byte of a line break is zero, so it begins or ends a line; and
 * in the Latin, Greek, Cyrillic, Hebrew and Arabic scripts, every other byte is below 9.
 */
function looksLikeUtf16(line: string): boolean {
  if (line.startsWith('\0') || line.endsWith('\0')) return true;
  let low = 0;
  const length = Math.min(line.length, 256);
  for (let i = 0; i < length; i++) if (line.charCodeAt(i) < 9) low++;
  return low >= 2 && low >= length * 0.45;
}
