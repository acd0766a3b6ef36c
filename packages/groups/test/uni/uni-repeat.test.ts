import { Uni } from 'mutiny-ts';
import type { Multi, UniRepeat } from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { itFailsWithWhatIsThrown, itPassesFailureAndCancel } from '../support/uni-contracts.js';
import { flaky, observe } from '../support/uni-probes.js';
import { boom } from '../support/values.js';

useFakeHost();

function counter() {
  let count = 0;
  const round = jest.fn(() => count++);
  return { round, repeat: Uni.createFrom().item(round).repeat() };
}

it.each<[string, (repeat: UniRepeat<number>) => Multi<number>, number[], number]>([
  ['atMost(0)', (repeat) => repeat.atMost(0), [], 0],
  ['atMost(3)', (repeat) => repeat.atMost(3), [0, 1, 2], 3],
  ['until()', (repeat) => repeat.until((item) => item === 2), [0, 1], 3],
  ['whilst()', (repeat) => repeat.whilst((item) => item < 2), [0, 1, 2], 3],
])('%s completes with no round too many', (_, finish, items, rounds) => {
  const { round, repeat } = counter();
  expect(record(finish(repeat), rounds).signals).toEqual([...items, COMPLETED]);
  expect(round).toHaveBeenCalledTimes(rounds);
});

it('starts a round only for an item that was requested', () => {
  const { round, repeat } = counter();
  const recorder = record(repeat.indefinitely(), 0);
  expect(round).not.toHaveBeenCalled();
  expect(recorder.request(2).signals).toEqual([0, 1]);
  expect(round).toHaveBeenCalledTimes(2);
});

it('counts a null result as a round with no item, for each subscription', () => {
  let index = 0;
  const multi = Uni.createFrom()
    .item(() => [null, 0, undefined, ''][index++ % 4])
    .repeat()
    .atMost(4);
  expect([record(multi, 2).signals, record(multi).signals]).toEqual(Array(2).fill([0, '', COMPLETED]));
});

it('runs one round at a time, and passes its failure or a cancel on', () => {
  const source = new Probe();
  const multi = source.multi.toUni().repeat().indefinitely();
  const recorder = record(multi);
  source.emit(1).fail(boom);
  expect([recorder.signals, source.subscriptions]).toEqual([[1, failed(boom)], 2]);
  const { cancellations } = source;
  record(multi).cancel();
  expect(source.cancellations).toBe(cancellations + 1);
});

it('withDelay() waits before each round but the first, and a cancel clears the wait', () => {
  const recorder = record(counter().repeat.withDelay('1s').indefinitely());
  jest.advanceTimersByTime(1_999);
  expect(recorder.cancel().signals).toEqual([0, 1]);
  expect(jest.getTimerCount()).toBe(0);
});

it('starts no round after a handler cancels', () => {
  const { round, repeat } = counter();
  record(repeat.indefinitely(), Infinity, { onItem: (_, recorder) => recorder.cancel() });
  expect(round).toHaveBeenCalledTimes(1);
});

it('yields to the event loop every 1,024 rounds, on a flat stack', () => {
  let count = 0;
  const recorder = recordOneByOne(
    Uni.createFrom()
      .item(() => count++)
      .repeat()
      .atMost(20_000),
  );
  expect(count).toBe(1_024);
  jest.runAllTimers();
  expect(recorder.signals.slice(19_999)).toEqual([19_999, COMPLETED]);
});

it('withDelay waits between rounds only', () => {
  const { uni, times } = flaky(0);
  const run = observe(uni.repeat().withDelay('1s').atMost(3).collect().asList());
  jest.runAllTimers();
  expect([times, Date.now(), run.item.length]).toEqual([[0, 1_000, 2_000], 2_000, 3]);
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
  until: (f) => counter().repeat.until(f).collect().asList(),
  whilst: (f) => counter().repeat.whilst(f).collect().asList(),
});
