import { AsyncLocalStorage } from 'node:async_hooks';
import { IllegalStateException, Infrastructure, Multi } from 'mutiny-ts';
import type { Subscriber, Subscription } from 'mutiny-ts';
import { AssertSubscriber } from 'mutiny-ts/testing';
import { LIMIT } from '../../groups/test/support/multi-limits.js';
import { boom } from '../../groups/test/support/values.js';

export { boom, LIMIT };

export function explode(): never {
  throw boom;
}

interface Hot {
  subscribe(subscriber: Subscriber<number>): void;
}

/** Subscribes, and requests `demand` items. `react` runs inside the handler of each. */
export function watch(
  publisher: Hot,
  demand = 0,
  react?: (item: number, subscription: Subscription) => void,
): AssertSubscriber<number> {
  const subscriber = AssertSubscriber.create<number>(demand);
  publisher.subscribe({
    onSubscribe: (subscription) => subscriber.onSubscribe(subscription),
    onItem(item) {
      subscriber.onItem(item);
      react?.(item, subscriber);
    },
    onFailure: (failure) => subscriber.onFailure(failure),
    onCompletion: () => subscriber.onCompletion(),
  });
  return subscriber;
}

interface Controls<P> {
  create(): P;
  emit(publisher: P, item: number): unknown;
  complete(publisher: P): void;
  fail(publisher: P, failure: unknown): void;
  readonly subscribers: 'one' | 'many';
}

/** What all hot publishers do alike. */
export function behavesAsHotPublisher<P extends Hot>({ create, emit, complete, fail, subscribers }: Controls<P>): void {
  afterEach(() => Infrastructure.reset());

  it('feeds the operators of a Multi', async () => {
    const publisher = create();
    const subscriber = Multi.createFrom()
      .publisher<number>(publisher)
      .map((n) => n * 2)
      .subscribe()
      .withSubscriber(AssertSubscriber.create(2));
    emit(publisher, 1);
    emit(publisher, 2);
    complete(publisher);
    (await subscriber.awaitCompletion()).assertItems(2, 4);
  });

  it('keeps its end for a subscriber who comes later', async () => {
    const [completed, failed] = [create(), create()];
    complete(completed);
    fail(failed, boom);
    await watch(completed).awaitCompletion();
    expect((await watch(failed).awaitFailure()).getFailure()).toBe(boom);
  });

  it('reports a failure after the end as dropped', async () => {
    const dropped = jest.fn();
    Infrastructure.setDroppedFailureHandler(dropped);
    const publisher = create();
    const subscriber = watch(publisher);
    complete(publisher);
    fail(publisher, boom);
    await subscriber.awaitCompletion();
    expect(dropped.mock.calls).toEqual([[boom, 'late']]);
  });

  it('keeps the order and a flat stack when a handler emits', async () => {
    const publisher = create();
    const subscriber = watch(publisher, Infinity, (n) => (n < 20_000 ? emit(publisher, n + 1) : complete(publisher)));
    emit(publisher, 0);
    await subscriber.awaitCompletion();
    expect(subscriber.getItems().filter((n, index) => n === index)).toHaveLength(20_001);
  });

  it("signals in the subscriber's own async context", async () => {
    const storage = new AsyncLocalStorage<string>();
    const publisher = create();
    const seen: unknown[] = [];
    const note = (): void => void seen.push(storage.getStore());
    const done = storage.run('reader', () =>
      Multi.createFrom()
        .publisher<number>(publisher)
        .onItem()
        .invoke(note)
        .onCompletion()
        .invoke(note)
        .subscribe()
        .withSubscriber(AssertSubscriber.create(1)),
    );
    storage.run('writer', () => {
      emit(publisher, 1);
      complete(publisher);
    });
    await done.awaitCompletion();
    expect(seen).toEqual(['reader', 'reader']);
  });

  it('refuses what is not a subscriber', () => {
    expect(() => create().subscribe({} as never)).toThrow(TypeError);
  });

  it(
    subscribers === 'one' ? 'fails a second subscriber, and goes on with the first' : 'serves a second subscriber too',
    async () => {
      const publisher = create();
      const [first, second] = [watch(publisher, 1), watch(publisher, 1)];
      emit(publisher, 1);
      complete(publisher);
      (await first.awaitCompletion()).assertItems(1);
      if (subscribers === 'one') second.assertFailedWith(IllegalStateException, 'one subscriber');
      else (await second.awaitCompletion()).assertItems(1);
    },
  );
}

export const BAD_SIZES = [0, -1, 1.5, NaN, '2', null] as number[];
