import type { Msg } from '@nats-io/transport-node';

const encoder = new TextEncoder();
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
  /** When it was stored, in nanoseconds. It tells apart the messages of a stream and of one that is remade. */
  readonly storedAt: string;

  constructor(readonly message: Msg) {
    const tokens = message.reply!.split('.');
    // The longer form has a domain and an account before the stream's name.
    const at = tokens.length === 9 ? 4 : 6;
    this.count = Number(tokens[at]);
    this.sequence = Number(tokens[at + 1]);
    this.serial = Number(tokens[at + 2]);
    this.storedAt = tokens[at + 3];
  }

  answer(answer: Answer): void {
    this.message.respond(typeof answer === 'number' ? `-NAK {"delay":${Math.round(answer * 1e6)}}` : ANSWERS[answer]);
  }
}
