import { joinChunks } from './body.js';
import type { RequestName } from './http-error.js';
import { withAwaiters } from './with-awaiters.js';

/** One event of a `text/event-stream`. */
export interface ServerSentEvent {
  /** Its `event` field, or `'message'` if it has none. */
  readonly type: string;
  /** Its `data` fields, joined by line feeds. */
  readonly data: string;
  /** The last `id` that the server has sent, in this event or an earlier one. It is `''` if there was none. */
  readonly id: string;
}

/** What outlasts a connection, so that the next one can resume. */
export interface Resumption {
  lastEventId: string;
  /** The wait before a reconnect that the server has asked for, in milliseconds. */
  retry: number | undefined;
}

const CR = 13;
const LF = 10;
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/**
 * Reads the events of one connection, by the rules of the HTML standard. It splits bytes and not text, so that its limit counts
 * bytes. An event that the connection's end cuts off is never given.
 */
export class EventParser {
  /** The start of a line whose end is in a later chunk. */
  private parts: Uint8Array[] = [];
  private lineBytes = 0;
  private isFirstLine = true;
  private followsCr = false;
  private type = '';
  private data: string[] = [];
  private dataBytes = 0;
  private id: string;

  constructor(
    private readonly resumption: Resumption,
    private readonly maxBytes: number,
    private readonly request: RequestName,
  ) {
    this.id = resumption.lastEventId;
  }

  /** Parses only as far as its events are taken, so `lastEventId` is never that of an event which nobody has had. */
  *read(chunk: Uint8Array): Generator<ServerSentEvent, void> {
    let start = 0;
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      const endsCrLf = byte === LF && this.followsCr;
      this.followsCr = byte === CR;
      if (byte !== LF && byte !== CR) continue;
      const event = endsCrLf ? undefined : this.endLine(chunk.subarray(start, i));
      start = i + 1;
      if (event) yield event;
    }
    if (start < chunk.length) this.add(chunk.subarray(start));
  }

  private add(part: Uint8Array): void {
    this.parts.push(part);
    this.lineBytes += part.length;
    if (this.dataBytes + this.lineBytes <= this.maxBytes) return;
    const { method, url } = this.request;
    throw withAwaiters(
      new RangeError(`${method} ${url}: an event is longer than maxBytes, ${this.maxBytes}. Raise that`),
    );
  }

  private endLine(last: Uint8Array): ServerSentEvent | undefined {
    this.add(last);
    const { parts, lineBytes } = this;
    let line = decoder.decode(parts.length === 1 ? last : joinChunks(parts));
    if (this.isFirstLine) line = line.replace(/^\uFEFF/, '');
    this.isFirstLine = false;
    this.parts = [];
    this.lineBytes = 0;
    if (line === '') return this.dispatch();

    const colon = line.indexOf(':');
    const field = colon < 0 ? line : line.slice(0, colon);
    const value = colon < 0 ? '' : line.slice(colon + (line[colon + 1] === ' ' ? 2 : 1));
    if (field === 'data') {
      this.data.push(value);
      this.dataBytes += lineBytes;
    } else if (field === 'event') this.type = value;
    else if (field === 'id' && !value.includes('\0')) this.id = value;
    else if (field === 'retry' && /^\d+$/.test(value)) this.resumption.retry = Number(value);
    return undefined;
  }

  private dispatch(): ServerSentEvent | undefined {
    const { type, data, id } = this;
    this.resumption.lastEventId = id;
    this.type = '';
    this.data = [];
    this.dataBytes = 0;
    return data.length > 0 ? { type: type || 'message', data: data.join('\n'), id } : undefined;
  }
}
