import type { Context } from '../../base/context/context.js';
import { DEFAULT_BUFFER_LIMIT, overflow } from '../../base/queues/overflow.js';
import type { Sink, Source } from '../protocol.js';
import { Deferred } from './deferred.js';
import { Pull } from './pull.js';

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
    return { subscribe: (downstream) => new GeneratorPull(downstream, state, generateNext).start() };
  });
}

class GeneratorPull<S, T> extends Pull<T> {
  private readonly emitter: GeneratorEmitter<T>;

  constructor(
    downstream: Sink<T>,
    private state: S,
    private readonly generateNext: Generate<S, T>,
  ) {
    super(downstream);
    const { outlet } = this;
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

  protected pull(): void {
    const { generateNext } = this;
    try {
      this.state = generateNext(this.state, this.emitter);
    } catch (thrown) {
      this.outlet.fail(thrown);
    }
  }

  onCancel(): void {}
}
