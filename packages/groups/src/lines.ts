import { advice, requireOptions, requirePositive, requireString } from '@mutiny-ts/core/base';
import { SourceHolder } from '@mutiny-ts/core/multi';
import { toLines } from '@mutiny-ts/text';
import type { Multi } from './uni-and-multi.js';

/** The options of {@link lines}. */
export interface LinesOptions {
  /** The encoding of the bytes, under any name that `TextDecoder` knows. By default it is UTF-8. A byte-order mark wins. */
  readonly encoding?: string;
  /** The most characters that a line may have, by default 16,777,216. */
  readonly maxLength?: number;
}

const CALL = 'lines(options)';

/**
 * An operator for `plug` that turns chunks of bytes or text into lines, without their LF, CRLF or CR. Bytes that are invalid
 * in the encoding, UTF-16 with no mark, and a line past `maxLength` fail the stream, after the lines before them, and name
 * the line. A failure of the source discards the unfinished line. A cancel passes.
 *
 * @example
 * Multi.createFrom().readableStream(response.body!).plug(lines()).map((line) => JSON.parse(line))
 */
export function lines(options: LinesOptions = {}): (chunks: Multi<Uint8Array | string>) => Multi<string> {
  if (options instanceof SourceHolder)
    throw new TypeError(`${CALL} makes an operator; got a Multi. Write plug(lines())`);
  const { encoding, maxLength = 2 ** 24 } = requireOptions(options, ['encoding', 'maxLength'], CALL);
  const settings = {
    encoding: encoding === undefined ? undefined : standardName(encoding),
    maxLength: requirePositive(maxLength, CALL, 'maxLength'),
  };
  return (chunks) => chunks.make.multi(toLines(chunks.source, settings));
}

function standardName(encoding: string): string {
  requireString(encoding, CALL, 'encoding');
  try {
    // Node's own name for it, which the web does not know.
    return new TextDecoder(encoding === 'utf16le' ? 'utf-16le' : encoding).encoding;
  } catch {
    const expected = "one that TextDecoder knows, such as 'utf-8', 'utf-16le' or 'windows-1252'";
    throw new RangeError(advice(encoding, expected, CALL, 'encoding'));
  }
}
