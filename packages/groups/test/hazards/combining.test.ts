import { runInThisContext } from 'node:vm';
import { Multi, Uni } from 'mutiny-ts';
import { turn, useFakeHost } from '../support/host.js';
import { AWKWARD_FAILURES, boom, failing, just, observe, oops, throwing } from '../support/uni-probes.js';

const host = useFakeHost();

it('no Unis combine to an empty list', () => {
  const combinator = jest.fn(() => 'combined');
  expect(observe(Uni.zip().unis([]).asList()).item).toEqual([]);
  expect(observe(Uni.zip().unis([]).with(combinator)).item).toBe('combined');
  expect(combinator.mock.calls).toEqual([[[]]]);
});

it('one failure aborts the signals of the members that run, and the others never start', async () => {
  const signals: AbortSignal[] = [];
  const stalled = Uni.createFrom().promise(({ signal }) => new Promise(() => signals.push(signal)));
  const rejecting = Uni.createFrom().promise(() => Promise.reject(boom));
  const all = Uni.zip().unis(stalled, rejecting, stalled, stalled).usingConcurrencyOf(3).asTuple();
  await expect(all.toPromise()).rejects.toBe(boom);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true]);
});

it('10,000 Unis, some synchronous, run 8 at once and keep their order', async () => {
  let running = 0;
  let most = 0;
  const numbers = [...Array(10_000).keys()];
  const unis = numbers.map((n) =>
    Uni.createFrom()
      .deferred(() => {
        most = Math.max(most, ++running);
        return n < 1_000 && n % 3 === 0 ? Promise.resolve(n) : just(n);
      })
      .invoke(() => running--),
  );
  expect(await Uni.zip().unis(unis).usingConcurrencyOf(8).asList()).toEqual(numbers);
  expect(most).toBe(8);
});

describe('two promises that both reject', () => {
  // Jest gives each test file a copy of `process`, which gets no events.
  const realProcess: NodeJS.Process = runInThisContext('process');
  const onUnhandled = jest.fn();
  beforeEach(() => void realProcess.on('unhandledRejection', onUnhandled));
  afterEach(() => void realProcess.off('unhandledRejection', onUnhandled));

  it.each([
    ['bare', (failure: unknown) => Promise.reject(failure)],
    ['from suppliers', (failure: unknown) => Uni.createFrom().promise(() => Promise.reject(failure))],
  ])('%s give one failure and no unhandled rejection', async (_, rejecting) => {
    const run = observe(Uni.zip().unis(rejecting(boom), rejecting(oops)).asTuple());
    await turn();
    expect([run.failure, host.dropped]).toEqual([boom, [[oops, 'late']]]);
    expect(onUnhandled).not.toHaveBeenCalled();
  });

  it('give no unhandled rejection if their turn never comes', async () => {
    const run = observe(Uni.zip().unis(failing(1), Promise.reject(boom), Promise.reject(oops)).asTuple());
    await turn();
    expect([run.failure, onUnhandled.mock.calls]).toEqual([1, []]);
  });
});

it.each(['andFailFast', 'andCollectFailures'] as const)('onTermination on a member of %s runs once', (end) => {
  const callbacks = [jest.fn(), jest.fn(), jest.fn()];
  const members = [just(1), Uni.createFrom().nothing(), failing(boom)];
  const all = Uni.join().all(members.map((uni, i) => uni.onTermination().invoke(callbacks[i])));
  observe(all[end]()).cancel();
  expect(callbacks.map(({ mock }) => mock.calls)).toEqual([
    [[1, null, false]],
    [[null, null, true]],
    [[null, boom, false]],
  ]);
});

it.each<[string, (uni: Uni<number>) => Uni<number>]>([
  ['transform', (uni) => uni.onItem().transform((n) => n + 1)],
  ['chain', (uni) => uni.chain((n) => just(n + 1))],
  ['and', (uni) => uni.and(just(1)).map(([n, one]) => n + one)],
])('100,000 %s links give the right item', (_, link) => {
  let uni = just(0);
  for (let i = 0; i < 100_000; i++) uni = link(uni);
  expect(observe(uni).item).toBe(100_000);
});

it('a recursion 100,000 deep through chain gives the right item', () => {
  const inTail = (n: number): Uni<number> => just(n).chain(() => (n === 100_000 ? just(n) : inTail(n + 1)));
  const notInTail = (n: number): Uni<number> =>
    n === 0
      ? just(0)
      : just(n - 1)
          .chain(notInTail)
          .map((sum) => sum + 1);
  expect([observe(inTail(0)).item, observe(notInTail(100_000)).item]).toEqual([100_000, 100_000]);
});

describe('a failure handler that rethrows gives that failure, not a composite', () => {
  const rethrow = (failure: unknown) => throwing(failure)();

  it.each(['invoke', 'call', 'transform', 'recoverWithItem', 'recoverWithUni'] as const)('in %s of a Uni', (method) => {
    for (const failure of AWKWARD_FAILURES) {
      expect(observe(failing(failure).onFailure()[method](rethrow)).failure).toBe(failure);
    }
  });

  it.each(['invoke', 'call', 'transform', 'recoverWithItem', 'recoverWithMulti'] as const)(
    'in %s of a Multi',
    (method) => {
      for (const failure of AWKWARD_FAILURES) {
        expect(observe(Multi.createFrom().failure(failure).onFailure()[method](rethrow).toUni()).failure).toBe(failure);
      }
    },
  );

  it('in an async function', async () => {
    await expect(
      failing(boom)
        .onFailure()
        .call(async (failure) => rethrow(failure))
        .toPromise(),
    ).rejects.toBe(boom);
  });
});
