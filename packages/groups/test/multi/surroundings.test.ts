import { AsyncLocalStorage } from 'node:async_hooks';
import { Context, Multi, Uni } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/multi-host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, record } from '../support/multi-recorder.js';
import { upTo } from '../support/multi-values.js';

useFakeHost();
const from = Multi.createFrom();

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

describe('a second copy of the library', () => {
  let other: { Multi: typeof Multi; Uni: typeof Uni };
  beforeAll(() => jest.isolateModulesAsync(async () => void (other = await import('mutiny-ts'))));

  it('has classes of its own', () => {
    expect(other.Multi).not.toBe(Multi);
  });

  keepsTheContract('a round trip through it', (multi) => from.publisher(other.Multi.createFrom().publisher(multi)));

  it('serves its Multis and Unis as inner streams, with the context', () => {
    const inners = [
      other.Multi.createFrom().context((context) => [context.get('user')]),
      other.Uni.createFrom().context((context) => other.Uni.createFrom().item(context.get('user'))),
    ];
    const multi = Multi.concat().streams(
      from.iterable(inners).flatMap((inner) => inner),
      ...inners,
    );
    expect(record(multi, Infinity, { context: Context.of('user', 7) }).signals).toEqual([7, 7, 7, 7, COMPLETED]);
  });

  it('has its Uni cancelled as an inner result', () => {
    const source = new Probe();
    record(from.item(1).flatMap(() => other.Uni.createFrom().multi(source.multi))).cancel();
    expect(source.cancellations).toBe(1);
  });
});
