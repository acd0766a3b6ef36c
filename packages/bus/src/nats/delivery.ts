import type { TraceHeaders } from '@mutiny-ts/core/base';
import type { Msg } from '@nats-io/transport-node';
import { FORMAT, FORMAT_HEADER, TRACE_HEADERS } from './message.js';

const encoder = new TextEncoder();
const USUAL_HEADERS = encoder.encode(`NATS/1.0\r\n${FORMAT_HEADER}: ${FORMAT}\r\n`);
/** Where the tokens end in the reply subject that is being read. */
const DOTS: number[] = [];
const ANSWERS = { ack: encoder.encode('+ACK'), nak: encoder.encode('-NAK'), working: encoder.encode('+WPI') };

/** What a member tells the server about a message. A number gives it back, to come again after that many milliseconds. */
export type Answer = keyof typeof ANSWERS | number;

/** A message as a consumer hands it out. Its reply subject says where it stands. */
export class Delivery {
  /** How often the consumer has handed this message out, this time included. */
  readonly count: number;
  /** Its place in the stream. */
  readonly sequence: number;
  /** Its place among all that the consumer has handed out. */
  readonly serial: number;
  /** How many more the consumer had for delivery. */
  readonly backlog: number;
  readonly bytes: Uint8Array;

  constructor(private readonly message: Msg) {
    const reply = message.reply!;
    // The longer form has a domain and an account before the stream's name. Splitting it would cost more than a quick handler.
    let dots = 0;
    for (let at = reply.indexOf('.'); at >= 0; at = reply.indexOf('.', at + 1)) DOTS[dots++] = at;
    DOTS[dots] = reply.length;
    const first = dots === 8 ? 3 : 5;
    this.count = numberAfter(reply, first);
    this.sequence = numberAfter(reply, first + 1);
    this.serial = numberAfter(reply, first + 2);
    this.backlog = numberAfter(reply, first + 4);
    this.bytes = message.data;
  }

  /** When it was stored, in nanoseconds. It tells apart the messages of a stream and of one that is remade. */
  get storedAt(): string {
    const tokens = this.message.reply!.split('.');
    return tokens[tokens.length === 9 ? 7 : 9];
  }

  /** The value of its format header. The client is slow to parse headers, so those that a bus writes are known by their bytes. */
  get format(): string | undefined {
    // The raw bytes are not in the client's types. Without them, the headers are parsed.
    const raw = (this.message as { _rdata?: Uint8Array })._rdata;
    let isUsual = raw !== undefined && raw.length - this.bytes.length >= USUAL_HEADERS.length;
    for (let i = 0; isUsual && i < USUAL_HEADERS.length; i++) isUsual = raw![i] === USUAL_HEADERS[i];
    return isUsual ? FORMAT : this.message.headers?.get(FORMAT_HEADER);
  }

  /** Its publisher's trace, if it has one. */
  get trace(): TraceHeaders | undefined {
    const { headers } = this.message;
    if (!headers?.has('traceparent')) return undefined;
    return Object.fromEntries(
      TRACE_HEADERS.filter((name) => headers.has(name)).map((name) => [name, headers.get(name)]),
    );
  }

  answer(answer: Answer): void {
    this.message.respond(typeof answer === 'number' ? `-NAK {"delay":${Math.round(answer * 1e6)}}` : ANSWERS[answer]);
  }
}

function numberAfter(reply: string, dot: number): number {
  let value = 0;
  for (let at = DOTS[dot] + 1; at < DOTS[dot + 1]; at++) value = value * 10 + reply.charCodeAt(at) - 48;
  return value;
}
