import { connect } from '../../protocol/connect.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { Relay } from '../../protocol/relay.js';

interface Step {
  readonly kind: 'map' | 'filter' | 'peek';
  readonly callback: (item: never) => unknown;
}

/** Each new step copies the list of those before it, so a list must stay short. */
const MOST_FUSED = 16;

export function mapItems<T, R>(upstream: Source<T>, mapper: (item: T) => R): Source<R> {
  return append(upstream, { kind: 'map', callback: mapper });
}

export function filterItems<T>(upstream: Source<T>, predicate: (item: T) => unknown): Source<T> {
  return append(upstream, { kind: 'filter', callback: predicate });
}

export function peekItems<T>(upstream: Source<T>, callback: (item: T) => unknown): Source<T> {
  return append(upstream, { kind: 'peek', callback });
}

/** Neighbouring steps share one link, which saves a hop for each item and a sink for each subscription. */
function append<R>(upstream: Source<unknown>, step: Step): Source<R> {
  return upstream instanceof Steps && upstream.steps.length < MOST_FUSED
    ? new Steps(upstream.upstream, [...upstream.steps, step])
    : new Steps(upstream, [step]);
}

class Steps<R> implements Source<R> {
  constructor(
    readonly upstream: Source<unknown>,
    readonly steps: readonly Step[],
  ) {}

  subscribe(downstream: Sink<R>): void {
    connect(this.upstream, new StepsSink(downstream, this.steps));
  }
}

class StepsSink<R> extends Relay<unknown, R> {
  private unbounded = false;

  constructor(
    downstream: Sink<R>,
    private readonly steps: readonly Step[],
  ) {
    super(downstream);
  }

  override request(n: number): void {
    if (n === Infinity) this.unbounded = true;
    this.upstream.request(n);
  }

  onItem(item: unknown): void {
    const { steps } = this;
    let kept: unknown = true;
    try {
      // The casts hold because each step was typed by the result of the one before it.
      for (let i = 0; i < steps.length && kept && !this.closed; i++) {
        const { kind, callback } = steps[i];
        if (kind === 'map') item = callback(item as never);
        else if (kind === 'filter') kept = callback(item as never);
        else callback(item as never);
      }
    } catch (thrown) {
      return this.fail(thrown);
    }
    if (this.closed) return;
    if (kept) this.downstream.onItem(item as R);
    else if (!this.unbounded) this.upstream.request(1);
  }
}
