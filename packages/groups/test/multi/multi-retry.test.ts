import { BackOff, Context, Multi } from 'mutiny-ts';
import type { MultiRetry } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import type { Recorder } from '../support/multi-recorder.js';
import { bang, boom, never, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();

function setUp() {
  const source = new Probe();
  return { source, retry: source.multi.onFailure().retry() };
}

keepsTheContract('atMost(0)', (multi) => multi.onFailure().retry().atMost(0));
keepsTheContract('a retry of other failures', (multi) =>
  multi.onFailure(RangeError).retry().withBackOff(10).indefinitely(),
);
keepsTheContract('when()', (multi) =>
  multi
    .onFailure()
    .retry()
    .when((failures) => failures.onItem().failWith((failure) => failure)),
);

it.each([0, 1, 3])('atMost(%d) repeats the items, and then passes the last failure on, for each subscription', (n) => {
  const multi = Multi.concat().streams(['a'], from.failure(null)).onFailure().retry().atMost(n);
  const expected = [...Array(n + 1).fill('a'), failed(null)];
  expect([record(multi).signals, recordOneByOne(multi).signals]).toEqual([expected, expected]);
});

it('asks each attempt for the unmet demand, with what was requested during the wait', () => {
  const { source, retry } = setUp();
  const recorder = record(retry.withBackOff(BackOff.constant(100)).indefinitely(), 3);
  source.emit(1).fail(boom);
  recorder.request(4);
  jest.advanceTimersByTime(99);
  expect(source.subscriptions).toBe(1);
  jest.advanceTimersByTime(1);
  expect([source.subscriptions, source.requested]).toEqual([2, 6]);
  recorder.cancel();
  expect(source.cancellations).toBe(1);
});

it('clears the wait on cancel', () => {
  const { source, retry } = setUp();
  const recorder = record(retry.withBackOff('30s').indefinitely());
  source.fail(boom);
  expect(jest.getTimerCount()).toBe(1);
  recorder.cancel();
  expect([jest.getTimerCount(), source.subscriptions]).toEqual([0, 1]);
});

it('starts no wait if onRetry cancels', () => {
  const { source, retry } = setUp();
  const recorder = record(
    retry
      .withBackOff(10)
      .onRetry(() => recorder.cancel())
      .indefinitely(),
  );
  source.fail(boom);
  expect([jest.getTimerCount(), source.subscriptions]).toEqual([0, 1]);
});

it.each([
  ['goes on counting across items', false, [10, 20], [1, 2, failed(boom)]],
  ['starts the count and the wait afresh with resetOnItem()', true, [10, 20, 10, 10], [1, 2]],
])('%s', (_, resets, waits, signals) => {
  const { source, retry } = setUp();
  const delays: number[] = [];
  const builder = retry
    .withBackOff(10)
    .withJitter(0)
    .onRetry(({ delay }) => delays.push(delay));
  const recorder = record((resets ? builder.resetOnItem() : builder).atMost(2));
  for (const items of resets ? [[], [], [1], [2]] : [[], [1], [2]]) {
    source.emit(...items).fail(boom);
    jest.runAllTimers();
  }
  expect([delays, recorder.signals]).toEqual([waits, signals]);
});

it('expireIn() counts from the subscription, and gives up when the next wait would end too late', () => {
  const attempt = jest.fn(() => boom);
  const multi = from.failure(attempt).onFailure().retry().withBackOff(BackOff.constant(400)).expireIn('1s');
  jest.advanceTimersByTime(60_000);
  const recorder = record(multi);
  jest.advanceTimersByTime(800);
  expect([attempt.mock.calls.length, recorder.signals, jest.getTimerCount()]).toEqual([3, [failed(boom)], 0]);
});

it('whilst() waits for its predicate', async () => {
  const attempt = jest.fn(() => boom);
  const recorder = record(
    from
      .failure(attempt)
      .onFailure()
      .retry()
      .whilst(async (_, retry) => retry < 2),
  );
  await settle();
  expect([attempt.mock.calls.length, recorder.signals]).toEqual([3, [failed(boom)]]);
});

it('whilst() aborts the signal of its predicate on cancel', () => {
  let signal!: AbortSignal;
  record(
    from
      .failure(boom)
      .onFailure()
      .retry()
      .whilst((_, __, scope) => ((signal = scope.signal), never())),
  ).cancel();
  expect(signal.aborted).toBe(true);
});

describe.each<[string, (retry: MultiRetry<never>) => Multi<never>]>([
  ['indefinitely()', (retry) => retry.indefinitely()],
  ['when()', (retry) => retry.when((failures) => failures)],
])('%s over a source that fails synchronously', (_, finish) => {
  it('keeps the stack flat, and gives every attempt the context', () => {
    const context = Context.of('attempts', 0);
    const source = from.context((own) =>
      own.put('attempts', own.get<number>('attempts') + 1).get('attempts') === 20_000 ? [] : from.failure(boom),
    );
    const recorder = record(finish(source.onFailure().retry()), 1, { context });
    jest.runAllTimers();
    expect([recorder.signals, context.get('attempts')]).toEqual([[COMPLETED], 20_000]);
  });

  it('yields to the event loop, so that a cancel can stop it', () => {
    const attempt = jest.fn(() => boom);
    record(finish(from.failure(attempt).onFailure().retry())).cancel();
    expect([attempt.mock.calls.length, jest.getTimerCount()]).toEqual([1_024, 0]);
  });
});

describe('when()', () => {
  it('asks for one trigger for each failure, and retries when it comes', () => {
    const { source, retry } = setUp();
    const [triggers, onRetry] = [new Probe(), jest.fn()];
    record(
      retry.onRetry(onRetry).when(() => triggers.multi),
      3,
    );
    source.emit(1).fail(boom);
    expect([triggers.requested, source.subscriptions, onRetry.mock.calls]).toEqual([1, 1, []]);
    triggers.emit(0, 0);
    expect([source.subscriptions, source.requested]).toEqual([2, 2]);
    expect(onRetry.mock.calls).toEqual([[{ failure: boom, retry: 0, delay: 0 }]]);
  });

  it.each<[string, (triggers: Probe) => void, unknown]>([
    ['complete', (triggers) => triggers.complete(), COMPLETED],
    ['fail', (triggers) => triggers.fail(bang), failed(bang)],
  ])('cancels the attempt and ends when the triggers %s', (_, end, signal) => {
    const { source, retry } = setUp();
    const triggers = new Probe();
    const recorder = record(retry.when(() => triggers.multi));
    end(triggers);
    expect([recorder.signals, source.cancellations]).toEqual([[signal], 1]);
  });

  it.each<[string, (source: Probe, recorder: Recorder<number>) => void]>([
    ['completion', (source) => source.complete()],
    ['a cancel', (_, recorder) => recorder.cancel()],
  ])('cancels the triggers at %s', (_, end) => {
    const { source, retry } = setUp();
    const triggers = new Probe();
    end(source, record(retry.when(() => triggers.multi)));
    expect(triggers.cancellations).toBe(1);
  });

  it('shows the triggers only the failures that match', () => {
    const [source, seen] = [new Probe(), jest.fn()];
    const recorder = record(
      source.multi
        .onFailure((failure) => failure === null)
        .retry()
        .when((failures) => failures.invoke(seen)),
    );
    source.fail(null);
    source.fail(boom);
    expect([seen.mock.calls, recorder.signals]).toEqual([[[null]], [failed(boom)]]);
  });

  it('fails, with no attempt, if the callback throws', () => {
    const { source, retry } = setUp();
    expect([record(retry.when(throwing(boom))).signals, source.subscriptions]).toEqual([[failed(boom)], 0]);
  });
});

it('when() tells onRetry of the wait that the failure asked for', () => {
  const delays: number[] = [];
  const retry = Multi.createFrom()
    .failure(boom)
    .onFailure()
    .retry()
    .withRetryAfter(() => 100);
  record(retry.onRetry(({ delay }) => delays.push(delay)).when((failures) => failures.select().first()));
  jest.runAllTimers();
  expect(delays).toEqual([100]);
});
