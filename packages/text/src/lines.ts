import { advice } from '@mutiny-ts/core/base';
import { connect, dropEnd, QueuedRelay, sendEnd } from '@mutiny-ts/core/multi';
import type { End, Sink, Source } from '@mutiny-ts/core/multi';
import { LineReader } from './line-reader.js';
import type { LineSettings } from './line-reader.js';

/** The stack frames that a chunk takes through the decoder and the splitter, to leave as a line. See `Sink.depth`. */
const FRAMES = 10;

/** A larger chunk is read in pieces, so that only one piece's lines ever wait for demand. */
const PIECE = 65_536;

export function toLines(upstream: Source<unknown>, settings: LineSettings): Source<string> {
  return { subscribe: (downstream) => connect(upstream, new LinesSink(downstream, settings)) };
}

class LinesSink extends QueuedRelay<unknown, string> {
  private readonly reader: LineReader;
  /** What is left of the last chunk. */
  private rest: Uint8Array | string = '';
  private isItemRequested = false;
  private isLooping = false;
  /** The upstream's end, held until `rest` is read. */
  private ending: End | undefined = undefined;

  constructor(downstream: Sink<string>, settings: LineSettings) {
    super(downstream, FRAMES);
    this.reader = new LineReader(settings, (line) => this.outlet.emit(line));
  }

  onItem(chunk: unknown): void {
    if (typeof chunk === 'string') this.rest = chunk;
    else if (ArrayBuffer.isView(chunk)) this.rest = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    else if (chunk instanceof ArrayBuffer) this.rest = new Uint8Array(chunk);
    else return this.fail(new TypeError(advice(chunk, 'a Uint8Array or a string', 'lines()', 'each chunk')));
    this.isItemRequested = false;
    this.onRequest();
  }

  override onFailure(failure: unknown): void {
    this.ending = { failure };
    this.onRequest();
  }

  override onCompletion(): void {
    this.ending = 'completion';
    this.onRequest();
  }

  override onRequest(): void {
    const { outlet } = this;
    if (this.isLooping || outlet.isBusy) return;
    this.isLooping = true;
    try {
      while (this.rest.length > 0 && outlet.wanted > 0 && !outlet.closed) this.reader.push(this.takePiece());
      if (this.rest.length === 0 && !outlet.closed) this.finish();
    } catch (unreadable) {
      this.reader.giveUp();
      outlet.stopWith(unreadable);
    }
    this.isLooping = false;
    if (outlet.closed || this.isItemRequested || this.rest.length > 0 || outlet.wanted <= 0) return;
    this.isItemRequested = true;
    this.upstream.request(1);
  }

  protected override onOpen(): void {
    this.onRequest();
  }

  protected override release(): void {
    dropEnd(this.ending);
  }

  private finish(): void {
    const { ending } = this;
    this.ending = undefined;
    if (ending === 'completion') this.reader.end();
    else if (ending) this.reader.giveUp();
    if (ending) sendEnd(ending, this.outlet);
  }

  private takePiece(): Uint8Array | string {
    const { rest } = this;
    this.rest = typeof rest === 'string' ? rest.slice(PIECE) : rest.subarray(PIECE);
    return typeof rest === 'string' ? rest.slice(0, PIECE) : rest.subarray(0, PIECE);
  }
}
