import { AsyncLocalStorage } from 'node:async_hooks';
import { Multi, Uni } from 'mutiny-ts';
import type * as Library from 'mutiny-ts';
import { turn, useFakeHost } from '../support/host.js';
import { record } from '../support/multi-recorder.js';
import { just, ManualUni, observe } from '../support/uni-probes.js';
import { upTo } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();
const never = Uni.createFrom().nothing();

describe('AsyncLocalStorage', () => {
  const storage = new AsyncLocalStorage<string>();
  afterAll(() => storage.disable());

  it.each<[string, (listeners: ((item: number) => void)[]) => Multi<unknown>]>([
    ['an emitter', (listeners) => from.emitter((emitter) => listeners.push(emitter.emit))],
    [
      'a publisher',
      (listeners) =>
        from.publisher({
          subscribe: (to) => (listeners.push(to.onNext), to.onSubscribe({ request() {}, cancel() {} })),
        }),
    ],
    [
      'an inner Uni',
      (listeners) =>
        from.item(1).flatMap(() => Uni.createFrom().emitter((emitter) => listeners.push(emitter.complete))),
    ],
    [
      'a chain of 200 links',
      (listeners) =>
        upTo(200).reduce(
          (multi) => multi.select().first(9),
          from.emitter((emitter) => listeners.push(emitter.emit)),
        ),
    ],
  ])("stays each subscriber's own when somebody else feeds %s", (_, create) => {
    const listeners: ((item: number) => void)[] = [];
    const multi = create(listeners).map(() => storage.getStore());
    const recorders = ['a', 'b'].map((store) => storage.run(store, () => record(multi)));
    storage.run('other', () => listeners.forEach((listener) => listener(1)));
    expect(recorders.map(({ signals }) => signals[0])).toEqual(['a', 'b']);
  });

  it("stays the subscriber's own when somebody else aborts", () => {
    const controller = new AbortController();
    const seen: unknown[] = [];
    const see = () => seen.push(storage.getStore());
    storage.run('own', () => from.nothing().onCancellation().invoke(see).subscribe().using(controller).with(see, see));
    storage.run('other', () => controller.abort());
    expect(seen).toEqual(['own', 'own']);
  });
});

describe('each request sees its own AsyncLocalStorage store', () => {
  const storage = new AsyncLocalStorage<string>();
  const request = (name: string, uni: Uni<unknown>, options?: Library.RunOptions) =>
    storage.run(name, () =>
      observe(
        uni.onItemOrFailure().transform(() => storage.getStore()),
        options,
      ),
    );
  afterAll(() => storage.disable());

  it.each(['complete', 'fail'] as const)('when a third party makes a shared, memoized Uni %s', (end) => {
    const source = new ManualUni();
    const shared = source.uni.cache();
    const runs = [request('first', shared), request('second', shared.toMulti().toUni())];
    storage.run('third party', () => source[end](1));
    expect([...runs, request('late', shared)].map((run) => run.item)).toEqual(['first', 'second', 'late']);
  });

  it('when both wait for one promise', async () => {
    const shared = Uni.createFrom().promise(Promise.resolve(1));
    const runs = [request('first', shared), request('second', shared)];
    await turn();
    expect(runs.map((run) => run.item)).toEqual(['first', 'second']);
  });

  it('at the bottom of a deeply nested chain', () => {
    let uni = Uni.createFrom().item(() => storage.getStore());
    for (let i = 0; i < 500; i++) uni = uni.or().unis();
    const outer = just(0).map(() => storage.run('inner', () => observe(uni)));
    expect(storage.run('outer', () => observe(outer)).item.item).toBe('inner');
  });

  it('in its clean-up, when a third party aborts', () => {
    const controller = new AbortController();
    const seen: unknown[] = [];
    const uni = never.eventually(() => seen.push(storage.getStore()));
    request('first', uni, controller);
    request('second', uni, controller);
    storage.run('third party', () => controller.abort());
    expect(seen).toEqual(['first', 'second']);
  });

  it('in its clean-up, when a third party cancels', () => {
    const seen: unknown[] = [];
    const run = request(
      'first',
      never.eventually(() => seen.push(storage.getStore())),
    );
    storage.run('third party', () => run.cancel());
    expect(seen).toEqual(['first']);
  });
});

it("delivers in the subscriber's own store when somebody else requests", () => {
  const storage = new AsyncLocalStorage<string>();
  const seen: unknown[] = [];
  let request!: (n: number) => void;
  storage.run('subscriber', () =>
    Multi.createFrom()
      .items(1)
      .subscribe({
        onSubscribe: (subscription) => (request = (n) => subscription.request(n)),
        onItem: () => seen.push(storage.getStore()),
        onFailure: (failure) => seen.push(failure),
        onCompletion: () => seen.push(storage.getStore()),
      }),
  );
  storage.run('other', () => request(1));
  expect(seen).toEqual(['subscriber', 'subscriber']);
});
