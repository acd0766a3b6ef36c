/** Cuts text into lines as it comes, at LF, CRLF or CR. */
export class LineSplitter {
  /** How many lines have been given. */
  count = 0;
  /** The line that has not ended yet. Appending to it copies nothing, so one long line takes linear time. */
  private partial = '';
  private afterCarriageReturn = false;

  constructor(
    private readonly maxLength: number,
    private readonly onLine: (line: string) => void,
  ) {}

  push(text: string): void {
    if (text === '') return;
    const fresh = this.afterCarriageReturn && text.startsWith('\n') ? text.slice(1) : text;
    this.afterCarriageReturn = text.endsWith('\r');
    const lines = fresh.includes('\r') ? fresh.split(/\r\n?|\n/) : fresh.split('\n');
    lines[0] = this.partial + lines[0];
    this.partial = lines.pop()!;
    for (let i = 0; i < lines.length; i++) this.give(lines[i]);
    this.checkLength(this.partial);
  }

  /** A last line needs no break after it. */
  end(): void {
    if (this.partial !== '') this.give(this.partial);
  }

  private give(line: string): void {
    this.checkLength(line);
    this.onLine(line);
    this.count++;
  }

  private checkLength(line: string): void {
    if (line.length <= this.maxLength) return;
    throw new RangeError(
      `lines(): line ${this.count + 1} is longer than ${this.maxLength} characters. ` +
        'If the input is text, raise the maxLength option',
    );
  }
}
