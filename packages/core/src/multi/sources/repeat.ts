import { andThen, VOID } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import type { ResultSink } from '../../uni/protocol.js';
import { UniRun } from '../../uni/run.js';
import { pauseBefore } from '../../uni/sources/pause-before.js';
import type { Sink, Source } from '../protocol.js';
import { EMPTY } from './ended.js';
import { Pull } from './pull.js';

export interface Repetition<T> {
  /** The Uni of one round, given the last item. It must not throw. */
  round(previous: T | undefined): UniNode<T | null | undefined>;
  readonly delay: number;
  readonly times?: number;
  /** Whether a null result ends the stream. Otherwise it is a round with no item. */
  readonly endsOnNull?: boolean;
  /** Ends the stream before an item that it accepts. */
  until?(item: T): unknown;
  /** Ends the stream after an item that it rejects. */
  whilst?(item: T): unknown;
}

/** Runs a Uni again and again, one round at a time, and only for an item that was requested. */
export class Repeat<T> implements Source<T> {
  constructor(private readonly repetition: Repetition<T>) {}

  subscribe(downstream: Sink<T>): void {
    if (this.repetition.times === 0) EMPTY.subscribe(downstream);
    else new RepeatPull(this.repetition, downstream).start();
  }
}

class RepeatPull<T> extends Pull<T> implements ResultSink<T | null | undefined> {
  private run: UniRun<T | null | undefined> | undefined = undefined;
  private previous: T | undefined = undefined;
  private started = 0;

  constructor(
    private readonly repetition: Repetition<T>,
    downstream: Sink<T>,
  ) {
    super(downstream);
  }

  protected pull(): void {
    const { repetition } = this;
    const round = repetition.round(this.previous);
    const pause = this.started === 0 ? VOID : pauseBefore(this.started, repetition.delay, undefined);
    this.started++;
    this.isPending = true;
    this.run = new UniRun(this, this.job);
    this.run.start(pause === VOID ? round : andThen(pause, () => round));
  }

  onCancel(): void {
    this.run?.cancel();
  }

  onItem(item: T | null | undefined): void {
    const { endsOnNull, times } = this.repetition;
    const goesOn = item == null ? !endsOnNull : this.deliver(item);
    if (!goesOn || this.started === times) return this.outlet.complete();
    this.isPending = false;
    this.onRequest();
  }

  onFailure(failure: unknown): void {
    this.outlet.fail(failure);
  }

  /** Returns whether another round may follow. */
  private deliver(item: T): boolean {
    const { until, whilst } = this.repetition;
    let goesOn: boolean;
    try {
      if (until?.(item)) return false;
      goesOn = whilst === undefined || Boolean(whilst(item));
    } catch (thrown) {
      this.outlet.fail(thrown);
      return false;
    }
    this.previous = item;
    this.outlet.emit(item);
    return goesOn;
  }
}
