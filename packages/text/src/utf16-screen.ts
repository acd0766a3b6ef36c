/** Such a run of letters is rare in the bytes of UTF-16, and common in UTF-8. */
const WORD = /[a-z]{4}/;

/**
 * Looks at the first lines of what is read as UTF-8, and stops UTF-16 with no mark, much of which is valid UTF-8 by chance.
 * The other byte of its line break is NUL, but UTF-8 may hold a NUL too. So a line with a NUL in that place is held until
 * the next shows whether the pattern goes on.
 */
export class Utf16Screen {
  private count = 0;
  private isDecided = false;
  /** Whether the first line is whole UTF-16 units, as it is before a little-endian break. */
  private isLittleEndian = false;
  private held: string | undefined = undefined;

  constructor(
    private readonly onLine: (line: string) => void,
    private readonly onUtf16: (lineNumber: number) => never,
  ) {}

  /** `hasBreak` is false for a last line that the end of the input cut off. */
  push(line: string, hasBreak: boolean): void {
    if (this.isDecided) return this.onLine(line);
    const isFirst = this.count === 0;
    const isOdd = new TextEncoder().encode(line).length % 2 === 1;
    if (isFirst) this.isLittleEndian = !isOdd;
    const fits = !isFirst && this.fitsAfterBreak(line, isOdd, hasBreak);
    const hasWord = WORD.test(line);

    if (alternates(line) || (fits && !hasWord && (this.held !== undefined || (this.isLittleEndian && !hasBreak))))
      this.refuse();
    this.count++;
    const isSuspect = isFirst ? line.endsWith('\0') : fits && this.isLittleEndian;
    if (isSuspect && hasBreak && !hasWord) return void (this.held = line);
    this.isDecided = !isFirst || hasWord;
    this.release();
    this.onLine(line);
  }

  /** Only big-endian text can end with the byte of a break. */
  end(): void {
    if (!this.isLittleEndian) this.refuseIfHolding();
    this.release();
  }

  /** For when more speaks against UTF-8, such as invalid bytes. */
  refuseIfHolding(): void {
    if (this.held !== undefined) this.refuse();
  }

  /** Gives the line that is held, if any. */
  release(): void {
    const { held } = this;
    this.held = undefined;
    if (held !== undefined) this.onLine(held);
  }

  private fitsAfterBreak(line: string, isOdd: boolean, hasBreak: boolean): boolean {
    if (this.isLittleEndian) return isOdd && line.startsWith('\0');
    return hasBreak ? isOdd && line.endsWith('\0') : !isOdd;
  }

  private refuse(): never {
    const lineNumber = this.held === undefined ? this.count + 1 : this.count;
    this.held = undefined;
    return this.onUtf16(lineNumber);
  }
}

/**
 * In the Latin, Greek, Cyrillic, Hebrew and Arabic scripts, every other byte of UTF-16 is below 9. Padding with NULs fills
 * the even and the odd places alike.
 */
function alternates(line: string): boolean {
  const low = [0, 0];
  const length = Math.min(line.length, 256);
  for (let i = 0; i < length; i++) if (line.charCodeAt(i) < 9) low[i % 2]++;
  const [fewer, more] = [Math.min(...low), Math.max(...low)];
  return more - fewer >= 2 && more >= fewer * 2 && more >= Math.floor(length / 2) * 0.8;
}
