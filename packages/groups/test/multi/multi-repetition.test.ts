import { Context, Multi, Uni } from 'mutiny-ts';
import { settle, useFakeHost } from '../support/host.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { bang, boom, never, throwing } from '../support/values.js';

useFakeHost();
const repeating = Multi.createBy().repeating();
const uniOf = <T>(item: T) => Uni.createFrom().item(item);
const counter = () => ({ next: 0 });

describe.each<[string, (initial: typeof counter, step: (state: { next: number }) => number) => Multi<number>]>([
  ['uni()', (initial, step) => repeating.uni(initial, (state) => uniOf(step(state))).atMost(3)],
  ['supplier()', (initial, step) => repeating.supplier(initial, step).atMost(3)],
])('%s', (_, repeat) => {
  it('runs a round for each requested item, with a state for each subscription', () => {
    const step = jest.fn((state) => state.next++);
    const multi = repeat(counter, step);
    const first = record(multi, 1);
    expect(step).toHaveBeenCalledTimes(1);
    expect(record(multi).signals).toEqual([0, 1, 2, COMPLETED]);
    expect(first.request(2).signals).toEqual([0, 1, 2, COMPLETED]);
  });

  it('fails when the state cannot be made, or a round throws', () => {
    expect(record(repeat(throwing(boom), () => 1)).signals).toEqual([failed(boom)]);
    expect(record(repeat(counter, throwing(bang))).signals).toEqual([failed(bang)]);
  });
});

it('gives a scope to the function of uni(), and no argument to that of supplier()', () => {
  const user = repeating.uni(({ context }) => uniOf(context.get('user'))).atMost(1);
  expect(record(user, 1, { context: Context.of('user', 7) }).signals).toEqual([7, COMPLETED]);
  expect(record(repeating.supplier((...args) => args).atMost(1)).signals).toEqual([[], COMPLETED]);
});

describe('pages()', () => {
  it.each<[string, () => null | undefined | Promise<null>]>([
    ['null', () => null],
    ['undefined', () => undefined],
    ['a promise of null', async () => null],
  ])('hands each page to the next fetch, fetches only on request, and ends at %s', async (_, end) => {
    const fetch = jest.fn((previous?: number) => (previous === 1 ? end() : Promise.resolve((previous ?? -1) + 1)));
    const pages = repeating.pages<number>(fetch);
    const recorder = record(pages, 1);
    await settle();
    expect([recorder.signals, fetch.mock.calls.length]).toEqual([[0], 1]);
    recorder.request(5);
    await settle();
    expect(recorder.signals).toEqual([0, 1, COMPLETED]);
    record(pages, 1);
    expect(fetch.mock.calls.map(([previous]) => previous)).toEqual([undefined, 0, 1, undefined]);
  });

  it.each([throwing(boom), () => Promise.reject(boom)])('fails when a fetch does (%#)', async (fetch) => {
    await expect(repeating.pages(fetch).toUni().toPromise()).rejects.toBe(boom);
  });

  it('aborts only the fetch under way on cancel', () => {
    const signals: AbortSignal[] = [];
    record(
      repeating.pages<number>((previous, { signal }) => (signals.push(signal), previous ? never() : uniOf(1))),
    ).cancel();
    expect(signals.map(({ aborted }) => aborted)).toEqual([false, true]);
  });

  it('gives the event loop a turn now and then, and keeps the stack flat', () => {
    const recorder = recordOneByOne(repeating.pages<number>((n = 0) => (n < 20_000 ? uniOf(n + 1) : null)));
    expect(recorder.signals).toHaveLength(1_024);
    jest.runAllTimers();
    expect(recorder.signals.slice(-2)).toEqual([20_000, COMPLETED]);
  });
});
