import { isPositive } from '@mutiny-ts/core/base';
import { show } from './show.js';

/** A signal that no publisher may send, and the Reactive Streams rule that says so. */
interface Breach {
  readonly rule: '1.1' | '1.7' | '1.9';
  readonly what: string;
}

/** A longer log loses its middle when it is printed. */
const MOST_LINES = 2_000;

/** All that passed between a source and one subscriber, in order, checked against the protocol. */
export class SignalLog<T> {
  readonly items: T[] = [];
  /** The first breach of each rule. */
  readonly breaches: Breach[] = [];
  end: 'completion' | 'failure' | 'item' | undefined = undefined;
  failure: unknown = null;
  subscribed = false;
  cancelled = false;
  /** Items that were requested and have not come. */
  demand = 0;
  /** How many signals have come. Requests and cancels go the other way, and do not count. */
  signals = 0;
  private readonly lines: [name: string, ...value: unknown[]][] = [];

  onSubscribe(): void {
    if (this.subscribed) this.breach('1.9', 'onSubscribe came twice; a subscriber serves one subscription');
    this.subscribed = true;
    this.receive('onSubscribe');
  }

  onItem(item: T): void {
    this.receive('onItem', item);
    this.items.push(item);
    if (this.demand > 0) this.demand--;
    else this.breach('1.1', `item ${this.items.length} was not requested`);
  }

  /** The item of a Uni, which needs no request and is also its end. */
  onResult(item: T): void {
    this.receive('onItem', item);
    this.items.push(item);
    this.end ??= 'item';
  }

  onFailure(failure: unknown): void {
    this.receive('onFailure', failure);
    if (this.end === undefined) this.failure = failure;
    this.end ??= 'failure';
  }

  onCompletion(): void {
    this.receive('onCompletion');
    this.end ??= 'completion';
  }

  request(n: number): void {
    this.lines.push(['-> request', n]);
    if (isPositive(n)) this.demand += n;
  }

  cancel(): void {
    this.lines.push(['-> cancel']);
    this.cancelled = true;
  }

  /** One line for each signal. An arrow marks the subscriber's own calls. */
  print(indent: string, most = MOST_LINES): string {
    const { lines } = this;
    if (lines.length === 0) return `${indent}(none)`;
    const print = (part: typeof lines): string[] =>
      part.map(([name, ...value]) => `${indent}${name}(${value.map(show).join()})`);
    if (lines.length <= most) return print(lines).join('\n');
    const gap = `${indent}… ${lines.length - most} more …`;
    return [...print(lines.slice(0, most / 2)), gap, ...print(lines.slice(-most / 2))].join('\n');
  }

  private receive(name: string, ...value: unknown[]): void {
    this.signals++;
    this.lines.push([name, ...value]);
    if (!this.subscribed) this.breach('1.9', `${name} came before onSubscribe`);
    if (this.end !== undefined) this.breach('1.7', `${name} came after the ${this.end}`);
  }

  private breach(rule: Breach['rule'], what: string): void {
    if (!this.breaches.some((known) => known.rule === rule)) this.breaches.push({ rule, what });
  }
}
