import type { Context } from '../../base/context/context.js';
import { DEFAULT_BUFFER_LIMIT, overflow } from '../../base/queues/overflow.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import type { Sink, Source } from '../protocol.js';
import { Deferred } from './deferred.js';

/** What a generator's step gives its items to, before it returns. */
export interface GeneratorEmitter<T> {
  /** Sends an item. Any that were not requested yet wait in a buffer. */
  emit(item: T): void;
  /** Fails the stream. No further step runs. */
  fail(failure: unknown): void;
  /** Completes the stream. No further step runs. */
  complete(): void;
  /** The subscription's context. */
  context(): Context;
}

type Generate<S, T> = (state: S, emitter: GeneratorEmitter<T>) => S;

const REMEDY = 'Emit one item, or a few, in each step';

/** Runs `generateNext` for as long as there is unmet demand, handing it the state that it last returned. */
export function generate<S, T>(initial: () => S, generateNext: Generate<S, T>): Source<T> {
  return new Deferred(() => {
    const state = initial();
    return { subscribe: (downstream) => new GeneratorPull(downstream, state, generateNext).open() };
  });
}

class GeneratorPull<S, T> implements Producer {
  private readonly outlet: Outlet<T>;
  private readonly emitter: GeneratorEmitter<T>;
  private stepping = false;

  constructor(
    downstream: Sink<T>,
    private state: S,
    private readonly generateNext: Generate<S, T>,
  ) {
    const outlet = (this.outlet = new Outlet(downstream, this));
    this.emitter = {
      emit(item) {
        if (outlet.emit(item) || !outlet.overflows(DEFAULT_BUFFER_LIMIT)) return;
        outlet.abort(overflow('Multi.createFrom().generator()', DEFAULT_BUFFER_LIMIT, REMEDY));
      },
      fail: (failure) => outlet.fail(failure),
      complete: () => outlet.complete(),
      context: () => downstream.job.context,
    };
  }

  open(): void {
    this.outlet.open();
    this.onRequest();
  }

  /** No step runs inside a handler, where its items could only pile up. */
  onRequest(): void {
    if (this.stepping) return;
    const { outlet, generateNext } = this;
    this.stepping = true;
    try {
      while (!outlet.closed && outlet.immediateDemand > 0) this.state = generateNext(this.state, this.emitter);
    } catch (thrown) {
      outlet.fail(thrown);
    }
    this.stepping = false;
  }

  onCancel(): void {}
}
