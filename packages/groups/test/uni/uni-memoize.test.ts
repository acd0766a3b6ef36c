import { Uni } from 'mutiny-ts';
import type { UniMemoize } from 'mutiny-ts';
import { itFailsWithWhatIsThrown, itPassesFailureAndCancel } from '../support/uni-contracts.js';
import { turn, useFakeHost } from '../support/host.js';
import { boom, just, ManualUni, observe, oops, throwing } from '../support/uni-probes.js';

useFakeHost();

function counter(): Uni<number> {
  let runs = 0;
  return Uni.createFrom().item(() => ++runs);
}

describe.each<[string, (group: UniMemoize<unknown>) => Uni<unknown>, boolean]>([
  ['indefinitely', (group) => group.indefinitely(), true],
  ['until', (group) => group.until(() => false), true],
  ['forFixedDuration', (group) => group.forFixedDuration('1s'), true],
  ['forDuration', (group) => group.forDuration(() => '1s'), false],
  ['itemsOnly', (group) => group.itemsOnly().indefinitely(), false],
])('%s', (name, keep, keepsFailures) => {
  function share() {
    const source = new ManualUni();
    const uni = keep(source.uni.memoize());
    return { source, uni, first: observe(uni), second: observe(uni) };
  }

  it.each([1, null, undefined])('shares one run and keeps the item %p, with no timer', (item) => {
    const { source, uni, first, second } = share();
    source.complete(item);
    expect([first.item, second.item, observe(uni).item]).toEqual([item, item, item]);
    expect([source.started, jest.getTimerCount()]).toEqual([1, 0]);
  });

  it(`gives a failure to all who wait, and ${keepsFailures ? 'keeps' : 'forgets'} it`, () => {
    const { source, uni, first, second } = share();
    source.fail(null);
    expect([first.failure, second.failure]).toEqual([null, null]);
    expect([observe(uni).signals, source.started]).toEqual(keepsFailures ? [[['failure', null]], 1] : [[], 2]);
  });

  it('goes on for the others when the subscriber that started it leaves', () => {
    const { source, first, second } = share();
    first.cancel();
    source.complete(1);
    expect([first.signals, second.item, source.cancelled]).toEqual([[], 1, 0]);
  });

  it('cancels the run when the last one leaves, and starts anew for the next', () => {
    const { source, uni, first, second } = share();
    first.cancel();
    second.cancel();
    const third = observe(uni);
    source.complete(1);
    expect([source.cancelled, source.started, third.item]).toEqual([1, 2, 1]);
  });

  itPassesFailureAndCancel({ [name]: (uni) => keep(uni.memoize()) });
});

describe('expiry', () => {
  it("forFixedDuration counts from the item's arrival", () => {
    const source = new ManualUni();
    const uni = source.uni.memoize().forFixedDuration('1s');
    observe(uni);
    jest.advanceTimersByTime(5_000);
    source.complete(1);
    jest.advanceTimersByTime(999);
    expect(observe(uni).item).toBe(1);
    jest.advanceTimersByTime(1);
    expect([observe(uni).signals, source.started]).toEqual([[], 2]);
  });

  it('one new run serves all who ask after it, and none gets the stale item', () => {
    const source = new ManualUni();
    const uni = source.uni.memoize().forFixedDuration('1s');
    observe(uni);
    source.complete('stale');
    jest.advanceTimersByTime(1_000);
    const runs = Array.from({ length: 100 }, () => observe(uni));
    source.complete('fresh');
    expect([source.started, new Set(runs.map((run) => run.item))]).toEqual([2, new Set(['fresh'])]);
  });

  it("forDuration takes each item's lifetime from the item", () => {
    const uni = counter()
      .memoize()
      .forDuration((n) => n * 100);
    const items = [0, 99, 1, 199, 1].map((wait) => (jest.advanceTimersByTime(wait), observe(uni).item));
    expect(items).toEqual([1, 1, 2, 2, 3]);
  });

  it('forDuration gives, but does not keep, an item whose lifetime is already over', () => {
    const uni = counter()
      .memoize()
      .forDuration(() => 3_000 - 5_000);
    expect([observe(uni).item, observe(uni).item]).toEqual([1, 2]);
  });

  it('until asks at each later subscription', () => {
    const isStale = jest.fn().mockReturnValueOnce(false).mockReturnValueOnce(true).mockReturnValueOnce(false);
    const uni = counter().memoize().until(isStale);
    expect([1, 2, 3, 4].map(() => observe(uni).item)).toEqual([1, 1, 2, 2]);
  });

  it('until fails only the subscriber for which its predicate throws', () => {
    const uni = counter()
      .memoize()
      .until(jest.fn(() => false).mockImplementationOnce(throwing(oops)));
    expect([observe(uni).item, observe(uni).failure, observe(uni).item]).toEqual([1, oops, 1]);
  });

  itFailsWithWhatIsThrown({ forDuration: (f) => just(1).memoize().forDuration(f) });
});

describe('re-entrancy', () => {
  it('a waiter that another cancels on getting the item gets nothing', () => {
    const source = new ManualUni();
    const uni = source.uni.cache();
    observe(uni.invoke(() => second.cancel()));
    const [second, third] = [observe(uni), observe(uni)];
    source.complete(1);
    expect([second.signals, third.item]).toEqual([[], 1]);
  });

  it('waiters that retry share the next run too', () => {
    const source = new ManualUni();
    const uni = source.uni.memoize().itemsOnly().indefinitely().onFailure().retry().atMost(1);
    const runs = [observe(uni), observe(uni)];
    source.fail(boom);
    source.complete(1);
    expect([source.started, runs.map((run) => run.item)]).toEqual([2, [1, 1]]);
  });
});

it('nothing refers to a subscriber that left a run which lives on', async () => {
  const source = new ManualUni();
  const uni = source.uni.cache();
  const staying = observe(uni);
  const left = new WeakRef(observe(uni));
  left.deref()!.cancel();
  await turn();
  gc!();
  expect(left.deref()).toBeUndefined();
  source.complete(1);
  expect(staying.item).toBe(1);
});

it('takes a result for stale once the clock is set back before it', () => {
  jest.setSystemTime(3_600_000);
  const uni = counter().memoize().forFixedDuration('1s');
  observe(uni);
  jest.setSystemTime(0);
  expect([observe(uni).item, observe(uni).item]).toEqual([2, 2]);
});
