import { Uni } from 'mutiny-ts';
import type { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { failed, record } from '../support/multi-recorder.js';
import type { Recorder } from '../support/multi-recorder.js';
import { boom, never, throwing } from '../support/values.js';

useFakeHost();

describe.each(['invoke', 'call'] as const)('%s()', (method) => {
  const hook = (multi: Multi<unknown>, callback: (n: number) => void) =>
    multi.onRequest()[method]((n) => (callback(n), Uni.createFrom().item(1)));

  keepsTheContract(`${method}()`, (multi) => hook(multi, () => {}));

  it('sees each request before the source does', () => {
    const source = new Probe();
    const seen: unknown[] = [];
    record(
      hook(source.multi, (n) => seen.push([n, source.requested])),
      0,
    )
      .request(2)
      .request(Infinity);
    expect(seen).toEqual([
      [2, 0],
      [Infinity, 2],
    ]);
  });

  it('cancels the source and fails when the callback throws, even inside a handler', () => {
    const source = new Probe();
    const recorder = record(
      hook(source.multi, (n) => n === 2 && throwing(boom)()),
      1,
      { onItem: (_, self) => self.request(2) },
    );
    source.emit(1, 2);
    expect([recorder.signals, source.cancellations]).toEqual([[1, failed(boom)], 1]);
  });
});

it('call() holds each request until its action has ended', async () => {
  const source = new Probe();
  record(
    source.multi.onRequest().call(async () => {}),
    1,
  ).request(2);
  expect(source.requested).toBe(0);
  await settle();
  expect(source.requested).toBe(3);
});

it.each<[string, (source: Probe, recorder: Recorder<number>) => void]>([
  ['a cancel', (_, recorder) => recorder.cancel()],
  ['completion', (source) => source.complete()],
  ['a failure', (source) => source.fail(boom)],
])('call() aborts the running actions at %s', (_, end) => {
  const source = new Probe();
  const signals: AbortSignal[] = [];
  end(
    source,
    record(
      source.multi.onRequest().call((_, { signal }) => (signals.push(signal), never())),
      1,
    ).request(1),
  );
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true]);
});
