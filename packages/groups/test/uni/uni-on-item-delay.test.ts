import { itFailsWithWhatIsThrown, itPassesFailureAndCancel, itWaitsForWork } from '../support/uni-contracts.js';
import { ManualScheduler, useFakeHost } from '../support/host.js';
import { just, ManualUni, observe, oops, throwing } from '../support/uni-probes.js';

useFakeHost();

it('by holds the item back, counting from its arrival', () => {
  const source = new ManualUni();
  const run = observe(source.uni.onItem().delayIt().by('1s'));
  jest.advanceTimersByTime(5_000);
  source.complete(1);
  jest.advanceTimersByTime(999);
  expect(run.signals).toEqual([]);
  jest.advanceTimersByTime(1);
  expect(run.item).toBe(1);
});

it('by clears its timer on cancel', () => {
  const run = observe(just(1).onItem().delayIt().by('1s'));
  expect(jest.getTimerCount()).toBe(1);
  run.cancel();
  expect([jest.getTimerCount(), run.signals]).toEqual([0, []]);
});

it('onExecutor moves the wait to that scheduler', () => {
  const scheduler = new ManualScheduler();
  const run = observe(just(1).onItem().delayIt().onExecutor(scheduler).by('1m'));
  expect([scheduler.delays, jest.getTimerCount()]).toEqual([[60_000], 0]);
  scheduler.runNext();
  expect(run.item).toBe(1);
});

itPassesFailureAndCancel({
  by: (uni) => uni.onItem().delayIt().by('1s'),
  until: (uni) => uni.onItem().delayIt().until(throwing(oops)),
});
itFailsWithWhatIsThrown({ until: (f) => just(1).onItem().delayIt().until(f) });
itWaitsForWork(1, { until: (work) => just(1).onItem().delayIt().until(work) });
