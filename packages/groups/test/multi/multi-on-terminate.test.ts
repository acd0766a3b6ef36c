import { Multi, Uni } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { bang, boom, composite, throwing } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();

describe.each(['invoke', 'call'] as const)('%s()', (method) => {
  const hook = (multi: Multi<unknown>, callback: (failure: unknown, cancelled: boolean) => void) =>
    multi.onTermination()[method]((failure, cancelled) => (callback(failure, cancelled), Uni.createFrom().item(1)));

  keepsTheContract(`${method}()`, (multi) => hook(multi, () => {}));

  it.each<[string, Multi<unknown>, unknown[]]>([
    ['completion', from.empty(), [null, false]],
    ['a failure', from.failure(boom), [boom, false]],
    ['a null failure', from.failure(null), [expect.any(Error), false]],
    ['a cancel', from.nothing(), [null, true]],
  ])('tells of %s exactly once', (_, multi, args) => {
    const callback = jest.fn();
    record(hook(multi, callback)).cancel().cancel();
    expect(callback.mock.calls).toEqual([args]);
  });

  it('runs once when the callback itself cancels', () => {
    const source = new Probe();
    const callback = jest.fn((): unknown => recorder.cancel());
    const recorder = record(hook(source.multi, callback));
    source.complete();
    expect([recorder.signals, callback.mock.calls.length]).toEqual([[], 1]);
  });

  it('runs after the source has stopped, innermost first', () => {
    const source = new Probe();
    const seen: unknown[] = [];
    record(
      hook(
        hook(source.multi, () => seen.push(source.cancellations)),
        () => seen.push('outer'),
      ),
    ).cancel();
    expect(seen).toEqual([1, 'outer']);
  });

  it('loses no failure of the callback', () => {
    const failing = (multi: Multi<unknown>) => record(hook(multi, throwing(bang)));
    expect(failing(from.empty()).signals).toEqual([failed(bang)]);
    expect(failing(from.failure(boom)).signals).toEqual([failed(composite(boom, bang))]);
    expect(failing(from.failure(bang)).signals).toEqual([failed(bang)]);
    failing(from.nothing()).cancel();
    expect(host.dropped).toEqual([[bang, 'clean-up']]);
  });
});

it('call() holds the end until the action has ended, and a cancel lets that finish', () => {
  const finished = jest.fn();
  const action = () => Uni.createFrom().item(1).onItem().delayIt().by(10).invoke(finished);
  const multi = from.empty().onTermination().call(action);
  const recorder = record(multi);
  record(multi).cancel();
  expect(recorder.signals).toEqual([]);
  jest.advanceTimersByTime(10);
  expect([recorder.signals, finished.mock.calls.length]).toEqual([[COMPLETED], 2]);
});
