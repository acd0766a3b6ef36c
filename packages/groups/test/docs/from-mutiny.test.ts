import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DemandPauser, Multi, Schedulers, Uni } from 'mutiny-ts';
import type { MultiEmitter, Subscription } from 'mutiny-ts';

// Runs our side of each row in two tables of docs/coming-from/mutiny.md, and compares a trace of what happens.
// In a trace, `|` is completion, `!x` a failure, `=x` the item of a Uni, and `~x` the value of a promise.

const page = readFileSync(join(__dirname, '../../../../docs/coming-from/mutiny.md'), 'utf8');

/** The first cell of each row under `heading`. */
const rowsOf = (heading: string) =>
  page
    .split('\n## ')
    .find((section) => section.startsWith(heading))!
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .slice(2)
    .map((line) => line.split('|')[1].trim().replaceAll('`', ''));

let trace: string[];

function show(value: unknown): string {
  if (value instanceof AggregateError) return `all${show(value.errors)}`;
  if (value instanceof Error) return value.name === 'Error' ? value.message : value.name;
  if (value instanceof Map) return show([...value]);
  return Array.isArray(value) ? `[${value.map(show).join()}]` : String(value);
}

const note = (event: unknown) => void trace.push(show(event));
const noting = (event: string) => () => note(event);
const noteFailure = (failure: unknown) => note(`!${show(failure)}`);
const noteValue = async (promise: PromiseLike<unknown>) => note(`~${show(await promise)}`);
const run = (uni: Uni<unknown>) => uni.subscribe().with((item) => note(`=${show(item)}`), noteFailure);

function read(multi: Multi<unknown>, demand = Infinity): Subscription {
  let subscription!: Subscription;
  multi.subscribe().withSubscriber({
    onSubscribe(given: Subscription) {
      subscription = given;
      if (demand > 0) given.request(demand);
    },
    onItem: note,
    onFailure: noteFailure,
    onCompletion: noting('|'),
  });
  return subscription;
}

const lacks = (group: object, ...names: string[]) => expect(names.filter((name) => name in group)).toEqual([]);

const from = Multi.createFrom();
const boom = new Error('boom');
const one = Uni.createFrom().item(1);
const broken = Uni.createFrom().failure(boom);
const late = (millis: number) => one.onItem().delayIt().by(millis);
const repeating = Multi.createBy().repeating();
const subtract = (a: number, b: number) => a - b;
const throwing = (): never => {
  throw new Error('thrown');
};

/** Reads a stream with room for one item, and pauses it. */
function paused() {
  const pauser = new DemandPauser();
  let emitter!: MultiEmitter<number>;
  const source = from.emitter<number>((given) => void (emitter = given));
  read(source.pauseDemand().bufferSize(1).using(pauser));
  pauser.pause();
  return { pauser, emitter };
}

type Cases = Record<string, [expected: string, act: () => unknown]>;

const leftOut: Cases = {
  'Uni.createFrom().completionStage, .future': [
    '=1 !TimeoutException',
    () => {
      lacks(Uni.createFrom(), 'completionStage', 'future');
      run(Uni.createFrom().promise(() => Promise.resolve(1)));
      run(
        Uni.createFrom()
          .promise(() => new Promise(() => {}))
          .ifNoItem()
          .after(100)
          .fail(),
      );
    },
  ],
  'Multi.createFrom().completionStage': [
    '1 |',
    () => {
      lacks(from, 'completionStage');
      read(from.promise(() => Promise.resolve(1)));
    },
  ],
  'Multi.createFrom().safePublisher': [
    '1 |',
    () => {
      lacks(from, 'safePublisher');
      read(from.publisher(one.convert().toPublisher()));
    },
  ],
  'repeating().completionStage': [
    '1 1 |',
    () => {
      lacks(repeating, 'completionStage');
      read(repeating.uni(() => Promise.resolve(1)).atMost(2));
    },
  ],
  'repeating().uni(emitter -> …)': [
    '1 1 |',
    () => read(repeating.uni(() => Uni.createFrom().emitter<number>((emitter) => emitter.complete(1))).atMost(2)),
  ],
  'Uni.createFrom().item(state, function)': [
    '=1 =2',
    () => {
      let state = 0;
      const next = Uni.createFrom().item(() => ++state);
      run(next);
      run(next);
    },
  ],
  'subscribeAsCompletionStage, subscribe().asCompletionStage': [
    '~1 ~1',
    async () => {
      lacks(one, 'subscribeAsCompletionStage');
      lacks(one.subscribe(), 'asCompletionStage');
      await noteValue(one.toPromise());
      await noteValue(one.subscribe().asPromise());
    },
  ],
  'convert().toCompletionStage, .toCompletableFuture': [
    '~1',
    () => {
      lacks(one.convert(), 'toCompletionStage', 'toCompletableFuture');
      return noteValue(one.convert().toPromise());
    },
  ],
  'subscribe().withSerializedSubscriber': [
    'subscribed 1',
    () => {
      lacks(one.subscribe(), 'withSerializedSubscriber');
      one.subscribe().withSubscriber({ onSubscribe: noting('subscribed'), onItem: note, onFailure: noteFailure });
    },
  ],
  'await().asOptional': [
    '~null',
    () => {
      lacks(one.await(), 'asOptional');
      return noteValue(from.empty().toUni());
    },
  ],
  combinedWith: [
    '=0',
    () => {
      const both = Uni.combine().all().unis(one, one);
      lacks(both, 'combinedWith');
      run(both.with(subtract));
    },
  ],
  'subscribe().asIterable, .asStream': [
    '1 2',
    async () => {
      lacks(from.empty().subscribe(), 'asIterable', 'asStream');
      for await (const item of from.item(1)) note(item);
      for await (const item of from.item(2).subscribe().asAsyncIterable()) note(item);
    },
  ],
  'subscribe().with(onItem, onComplete)': [
    '1 2 |',
    () => {
      from.item(1).subscribe().with(note, noting('second'));
      from.item(2).subscribe().with(note, undefined, noting('|'));
    },
  ],
  'select().distinct(comparator)': [
    'a b |',
    () => {
      // @ts-expect-error A comparator needs two arguments.
      from.items(1, 2).select().distinct(subtract);
      read(
        from
          .items('a', 'A', 'b')
          .select()
          .distinct((text) => text.toLowerCase()),
      );
    },
  ],
  'skip().repetitions(comparator)': [
    '1 2 3 |',
    () => {
      const skip = from.items(1, 1, 2, 3).skip();
      // @ts-expect-error A comparator gives no boolean.
      skip.repetitions(subtract);
      read(skip.repetitions((a, b) => subtract(a, b) === 0));
    },
  ],
};

const differences: Cases = {
  'replaying().upTo(n)': [
    '1 2 3 4 | 3 4 | 3 4 |',
    () => {
      const replay = () => Multi.createBy().replaying().upTo(2).ofMulti(from.range(1, 5));
      const shared = replay();
      read(shared);
      read(shared);
      read(replay().select().last(2));
    },
  ],
  'Multi.createFrom().promise': [
    'start request start 1 |',
    () => {
      const start = () => (note('start'), Promise.resolve(1));
      const lazy = read(from.promise(start), 0);
      read(
        from.deferred(() => from.promise(start())),
        0,
      );
      note('request');
      lazy.request(1);
    },
  ],
  'Multi.createFrom().item(null)': [
    'null | |',
    () => {
      read(from.item(null));
      read(from.optional(null));
    },
  ],
  'A second emitter.onTermination': [
    'a b | a b =1',
    () => {
      read(from.emitter((emitter) => emitter.onTermination(noting('a')).onTermination(noting('b')).complete()));
      run(
        Uni.createFrom().emitter<number>((emitter) =>
          emitter.onTermination(noting('a')).onTermination(noting('b')).complete(1),
        ),
      );
    },
  ],
  "An emitter's buffer overflows": [
    '!BackPressureFailure request',
    () => {
      const subscription = read(
        from.emitter<number>((emitter) => void emitter.emit(1).emit(2).emit(3), 2),
        0,
      );
      note('request');
      subscription.request(3);
    },
  ],
  'A failure during pauseDemand()': [
    'resume 1 !boom',
    () => {
      const { pauser, emitter } = paused();
      emitter.emit(1).fail(boom);
      note('resume');
      pauser.resume();
    },
  ],
  'The buffer of pauseDemand() overflows': ['!BackPressureFailure', () => paused().emitter.emit(1).emit(2)],
  'onSubscription().call': [
    'subscribed action ended source =1 subscribed action ended source 1 |',
    async () => {
      const action = () => (note('action'), late(100).invoke(noting('ended')));
      const source = () => (note('source'), 1);
      run(Uni.createFrom().item(source).onSubscription().call(action).onSubscription().invoke(noting('subscribed')));
      await late(200);
      read(from.item(source).onSubscription().call(action).onSubscription().invoke(noting('subscribed')));
    },
  ],
  'A Uni is cancelled in onSubscribe': [
    'cancelled cancelled',
    () => {
      for (const source of [
        Uni.createFrom().item(noting('supplier')),
        Uni.createFrom().emitter<undefined>(noting('producer')),
      ]) {
        source
          .onCancellation()
          .invoke(noting('cancelled'))
          .subscribe()
          .withSubscriber({
            onSubscribe: (subscription) => subscription.cancel(),
            onItem: note,
            onFailure: noteFailure,
          });
      }
    },
  ],
  'runSubscriptionOn on a Multi': [
    'returned 1 2 returned',
    async () => {
      const subscription = read(from.range(1, 5).runSubscriptionOn(Schedulers.timer), 1);
      note('returned');
      await late(100);
      subscription.request(1);
      note('returned');
    },
  ],
  'memoize().until(isStale)': [
    '=1 asked =1',
    () => {
      const kept = one.memoize().until(() => (note('asked'), false));
      run(kept);
      run(kept);
    },
  ],
  "The predicate of a Uni's retry().until throws": [
    '!all[boom,thrown]',
    () => run(broken.onFailure().retry().until(throwing)),
  ],
  "The mapper of a Uni's onFailure().transform throws": [
    '!all[boom,thrown]',
    () => run(broken.onFailure().transform(throwing)),
  ],
  'The callback of onOverflow() throws, with buffer(n)': [
    '!all[BackPressureFailure,thrown] !all[BackPressureFailure,thrown]',
    () => {
      read(from.range(1, 5).onOverflow().invoke(throwing).buffer(1), 0);
      read(from.range(1, 5).onOverflow().call(throwing).buffer(1), 0);
    },
  ],
  'The merge function of asMap gives null': [
    '=[[a,null]]',
    () =>
      run(
        from
          .items('a', 'a')
          .collect()
          .asMap<string, number | null>(
            String,
            () => 1,
            () => null,
          ),
      ),
  ],
  'The outer stream is cancelled, and a window or group has no subscriber': [
    '1 !IllegalStateException =[1,2,3] 1 !IllegalStateException =[1,3,5]',
    async () => {
      const group = from.range(1, 7).group();
      const partitions: Multi<Multi<number>>[] = [group.intoMultis().of(3), group.by((n) => n % 2)];
      for (const parts of partitions) {
        read((await parts.toUni())!);
        const failure = await (await parts.toUni())!.collect().asList().onFailure().recoverWithItem(String);
        expect(failure).toContain('Subscribe to each as it arrives, with onItem().transformToUni()');
        run(
          parts
            .onItem()
            .transformToUni((part) => part.collect().asList())
            .merge()
            .toUni(),
        );
      }
    },
  ],
  'transformToMulti(…).merge()': [
    '512 1 4',
    () => {
      const flatten = from
        .item(1)
        .onItem()
        .transformToMulti(() => from.nothing().onRequest().invoke(note));
      read(flatten.merge());
      read(flatten.merge(), 10);
      read(flatten.withRequests(4).merge());
    },
  ],
};

describe.each([
  ['Names and overloads that are left out', leftOut],
  ['The same chain, another result', differences],
])('docs/coming-from/mutiny.md: %s', (heading, cases) => {
  afterEach(() => jest.useRealTimers());

  test('has one row for each case, and no other', () => {
    expect(rowsOf(heading)).toEqual(Object.keys(cases));
  });

  test.each(Object.entries(cases))('%s', async (_, [expected, act]) => {
    jest.useFakeTimers({ now: 0 });
    trace = [];
    await Promise.all([act(), jest.advanceTimersByTimeAsync(1_000)]);
    expect(trace.join(' ')).toBe(expected);
  });
});
