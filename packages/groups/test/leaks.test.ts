import {
  BroadcastProcessor,
  Bulkhead,
  CircuitBreaker,
  Multi,
  RateLimiter,
  RetryBudget,
  SubmissionPublisher,
  Uni,
} from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';

const USES = 100_000;
/** The smallest object that could be left of each use is three times this. */
const MOST_BYTES_PER_USE = 8;

const from = Multi.createFrom();
const ignore = () => {};
const turn = () => new Promise((resolve) => setImmediate(resolve));
const never = () => new Promise<never>(ignore);
const briefly = (source: Uni<unknown> | Multi<unknown>) => source.subscribe().with(ignore, ignore).cancel();
const endless = Uni.createFrom().nothing();

async function liveBytes(): Promise<number> {
  await turn();
  gc!();
  gc!();
  return process.memoryUsage().heapUsed;
}

/** Each makes something that lives long, and returns one short use of it. */
const LONG_LIVED: Record<string, () => (n: number) => unknown> = {
  'a hot stream': () => {
    const hot = from.nothing().toHotStream();
    return () => briefly(hot);
  },
  'a broadcast': () => {
    const shared = from.nothing().broadcast().toAllSubscribers();
    return () => briefly(shared);
  },
  'a replay': () => {
    const input = BroadcastProcessor.create<object>();
    const replay = Multi.createBy().replaying().upTo(2).ofMulti(input);
    return () => (briefly(replay), input.onItem({}));
  },
  'a SubmissionPublisher': () => {
    const publisher = new SubmissionPublisher();
    return () => briefly(from.publisher(publisher));
  },
  'a memoized Uni that is running': () => {
    const shared = endless.cache();
    shared.subscribe().with(ignore);
    return () => briefly(shared);
  },
  'a memoized Uni that keeps expiring': () => {
    const shared = Uni.createFrom()
      .item(() => ({}))
      .memoize()
      .until(() => true);
    return () => briefly(shared);
  },
  'a full bulkhead': () => {
    const guarded = endless.guardedBy(new Bulkhead({ concurrency: 1, queue: 1 }));
    guarded.subscribe().with(ignore);
    return () => briefly(guarded);
  },
  'a breaker, a limiter and a budget': () => {
    const guards = [new CircuitBreaker(), new RateLimiter({ permits: 1_000, per: 1, queue: 1 })];
    const call = Uni.createFrom()
      .voidItem()
      .guardedBy(...guards)
      .onFailure()
      .retry()
      .withBudget(new RetryBudget())
      .atMost(1);
    return () => briefly(call);
  },
  'a bus, with a new topic each time': () => {
    const bus = new EventBus();
    return (n) => {
      const fleeting = topic<number>(`t${n}`);
      const subscription = bus.subscribe(fleeting, ignore, { group: 'g' });
      void bus.publish(fleeting, n);
      subscription.cancel();
    };
  },
  'a group on a bus, with a new key each time': () => {
    const [bus, keyed] = [new EventBus(), topic<number>('keyed', { key: String })];
    bus.subscribe(keyed, ignore, { group: 'g' });
    return (n) => (briefly(bus.on(keyed, { group: 'g' })), bus.publish(keyed, n));
  },
  'a signal': () => {
    const { signal } = new AbortController();
    endless.subscribe().using({ signal }).with(ignore);
    return () => (
      Uni.createFrom().voidItem().toPromise({ signal }),
      from.nothing().subscribe().using({ signal }).with(ignore).cancel()
    );
  },
  'a promise that never settles, as a source': () => {
    const promise = never();
    return () => briefly(Uni.createFrom().promise(promise));
  },
  'a promise that never settles, from a mapper': () => {
    const promise = never();
    return () => briefly(from.item(1).flatMap(() => promise));
  },
  'a promise that never settles, in a race': () => {
    const promise = never();
    return () => Uni.combine().any().of(promise, Uni.createFrom().voidItem()).toPromise();
  },
  'an endless retry': () => driven((step) => step.onItem().failWith('again').onFailure().retry().indefinitely()),
  'an endless retry of a stream': () =>
    driven((step) => step.toMulti().onCompletion().fail().onFailure().retry().indefinitely()),
  'an endless repeat': () => driven((step) => step.repeat().indefinitely()),
  'an endless recursion': () =>
    driven(function loop(step): Uni<unknown> {
      return step.chain(() => loop(step));
    }),
  'a merge by key, with a new key each time': () =>
    driven((step) =>
      step
        .repeat()
        .indefinitely()
        .onItem()
        .transformToUni(async (x) => x)
        .mergeByKey((x) => x, 1),
    ),
  'a switch to the latest': () =>
    driven((step) => step.repeat().indefinitely().onItem().transformToUni(never).switchToLatest()),
};

/** Runs a chain for good. Each use gives its `step` one more item. */
function driven(build: (step: Uni<object>) => Uni<unknown> | Multi<unknown>): () => unknown {
  let give: ((item: object) => void) | undefined;
  const running = build(Uni.createFrom().emitter<object>((emitter) => (give = emitter.complete)))
    .subscribe()
    .with(ignore);
  return async () => {
    while (give === undefined) await turn();
    const complete = give;
    give = undefined;
    complete({});
    await undefined;
    return running;
  };
}

async function bytesPerUse(use: (n: number) => unknown): Promise<number> {
  for (let n = 0; n < 5_000; n++) await use(-n);
  const before = await liveBytes();
  for (let n = 0; n < USES; n++) await use(n);
  const after = await liveBytes();
  // The long-lived thing must not be collected before it is weighed.
  await use(USES);
  return (after - before) / USES;
}

it.each(Object.keys(LONG_LIVED))(
  '%s stays flat through 100,000 short uses',
  async (name) => {
    expect(await bytesPerUse(LONG_LIVED[name]())).toBeLessThan(MOST_BYTES_PER_USE);
  },
  30_000,
);

it('notices a leak of one small object for each use', async () => {
  const kept: object[] = [];
  expect(await bytesPerUse(() => kept.push({}))).toBeGreaterThan(MOST_BYTES_PER_USE);
});

it.each<[string, (items: Multi<object>) => Multi<unknown>]>([
  ['steps', (items) => items.filter(() => true).map((item) => item)],
  ['a merge of promises', (items) => items.flatMap(async (item) => item)],
  [
    'mergeOrdered',
    (items) =>
      items
        .onItem()
        .transformToUni(async (item) => item)
        .mergeOrdered(),
  ],
  ['a concatenation', (items) => items.concatMap((item) => [item])],
  [
    'a buffer',
    (items) =>
      items
        .onOverflow()
        .buffer()
        .call(async () => {}),
  ],
  ['batches', (items) => items.group().intoLists().of(1)],
  [
    'groups',
    (items) =>
      items
        .group()
        .by(() => 1)
        .flatMap((group) => group),
  ],
  ['a broadcast', (items) => items.broadcast().toAllSubscribers()],
  ['a zip', (items) => Multi.zip().streams(items, from.range(0, 9)).asTuple()],
])('%s lets go of an item that it has delivered', async (_, operator) => {
  const input = BroadcastProcessor.create<object>();
  let delivered = 0;
  const running = operator(from.publisher(input).onOverflow().buffer())
    .subscribe()
    .with(() => delivered++);
  const item = new WeakRef({});
  input.onItem(item.deref()!);
  await liveBytes();
  expect([delivered, item.deref()]).toEqual([1, undefined]);
  running.cancel();
});

it.each(['ends', 'is cancelled'])('a scope that is kept lets go of the later steps when its run %s', async (how) => {
  const scopes: unknown[] = [];
  const keep = (scope: unknown) => (scopes.push(scope), how === 'ends' ? Promise.resolve() : never());
  const step = new WeakRef(() => {});
  const running = Uni.createFrom().promise(keep).map(step.deref()!).subscribe().with(ignore);
  await turn();
  running.cancel();
  await liveBytes();
  expect([scopes.length, step.deref()]).toEqual([1, undefined]);
});
