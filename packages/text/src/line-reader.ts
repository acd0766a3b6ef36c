import { LineSplitter } from './line-splitter.js';
import { StrictDecoder } from './strict-decoder.js';
import { Utf16Screen } from './utf16-screen.js';

export interface LineSettings {
  /** The standard name of the encoding that the user gave, if any. */
  readonly encoding: string | undefined;
  readonly maxLength: number;
}

/** Makes lines of chunks of bytes or text. At input that it cannot read it throws, after the lines before that. */
export class LineReader {
  private readonly splitter: LineSplitter;
  private readonly decoder: StrictDecoder;
  private readonly screen: Utf16Screen;
  private hasEnded = false;
  private hasBytes = false;
  private hasText = false;

  constructor({ encoding, maxLength }: LineSettings, onLine: (line: string) => void) {
    const screen = (this.screen = new Utf16Screen(onLine, (line) => {
      throw unreadable(line, 'looks like UTF-16 with no byte-order mark', "'utf-16le', 'utf-16be' or 'utf-8'");
    }));
    const splitter = (this.splitter = new LineSplitter(maxLength, (line) => {
      if (encoding === undefined && this.hasBytes) screen.push(line, !this.hasEnded);
      else onLine(line);
    }));
    this.decoder = new StrictDecoder(
      encoding ?? 'utf-8',
      (text) => splitter.push(text),
      () => {
        screen.refuseIfHolding();
        const name = this.decoder.encoding;
        const orUnknown = name.startsWith('utf-') ? '' : ", or that this host's TextDecoder does not know";
        const problem = `has bytes that are not valid ${name}${orUnknown}`;
        throw unreadable(splitter.count + 1, problem, "'windows-1252' or 'utf-16le'");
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
    this.hasEnded = true;
    this.splitter.end();
    this.screen.end();
  }

  /** Before a failure: gives a finished line that was held back. */
  giveUp(): void {
    this.screen.release();
  }
}

function unreadable(line: number, problem: string, examples: string): TypeError {
  return new TypeError(
    `lines(): line ${line} ${problem}. Name the input's encoding in the encoding option, such as ${examples}`,
  );
}
