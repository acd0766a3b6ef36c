import { Uni } from 'mutiny-ts';
import type { UniRepeat } from 'mutiny-ts';
import { itFailsWithWhatIsThrown, itPassesFailureAndCancel } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/uni-host.js';
import { flaky, just, observe } from '../support/uni-probes.js';

useFakeHost();

function counting(): UniRepeat<number> {
  let rounds = 0;
  return Uni.createFrom()
    .item(() => ++rounds)
    .repeat();
}

it.each([
  ['atMost(3)', counting().atMost(3), [1, 2, 3]],
  ['atMost(0)', counting().atMost(0), []],
  ['until', counting().until((n) => n === 3), [1, 2]],
  ['whilst', counting().whilst((n) => n < 3), [1, 2, 3]],
  ['indefinitely', counting().indefinitely().select().first(4), [1, 2, 3, 4]],
  ['atMost(3) of null', just(null).repeat().atMost(3), []],
])('%s gives the right rounds', (_, multi, items) => {
  expect(observe(multi.collect().asList()).item).toEqual(items);
});

it('counts the rounds of each subscription apart', () => {
  const list = just(1).repeat().atMost(2).collect().asList();
  expect([observe(list).item, observe(list).item]).toEqual([
    [1, 1],
    [1, 1],
  ]);
});

it('runs a round only for a requested item, and completes without further demand', () => {
  const { uni, times } = flaky(0);
  const subscriber = { onSubscribe: jest.fn(), onItem: jest.fn(), onFailure: jest.fn(), onCompletion: jest.fn() };
  uni.repeat().atMost(3).subscribe(subscriber);
  const [[subscription]] = subscriber.onSubscribe.mock.calls;
  expect(times).toHaveLength(0);
  subscription.request(2);
  expect(times).toHaveLength(2);
  subscription.request(1);
  expect(subscriber.onCompletion).toHaveBeenCalledTimes(1);
});

it('withDelay waits between rounds only', () => {
  const { uni, times } = flaky(0);
  const run = observe(uni.repeat().withDelay('1s').atMost(3).collect().asList());
  jest.runAllTimers();
  expect([times, Date.now(), run.item.length]).toEqual([[0, 1_000, 2_000], 2_000, 3]);
});

it('withDelay clears its timer on cancel', () => {
  observe(counting().withDelay('1s').indefinitely().collect().asList()).cancel();
  expect(jest.getTimerCount()).toBe(0);
});

it('gives the event loop a turn after 1,024 rounds with no delay', () => {
  const { uni, times } = flaky(0);
  const run = observe(uni.repeat().atMost(100_000).collect().asList());
  expect(times).toHaveLength(1_024);
  jest.runAllTimers();
  expect(run.item).toHaveLength(100_000);
});

itPassesFailureAndCancel({
  indefinitely: (uni) => uni.repeat().indefinitely().collect().asList(),
  atMost: (uni) => uni.repeat().atMost(2).collect().asList(),
  until: (uni) =>
    uni
      .repeat()
      .until(() => false)
      .collect()
      .asList(),
  whilst: (uni) =>
    uni
      .repeat()
      .whilst(() => true)
      .collect()
      .asList(),
});
itFailsWithWhatIsThrown({
  until: (f) => counting().until(f).collect().asList(),
  whilst: (f) => counting().whilst(f).collect().asList(),
});
