import { Context, Multi, Uni } from 'mutiny-ts';
import type { Scope } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { record } from '../support/multi-recorder.js';
import { boom, throwing } from '../support/values.js';

const host = useFakeHost();

describe.each<[string, (multi: Multi<number>, hook: () => unknown) => Multi<number>]>([
  ['invoke()', (multi, hook) => multi.onCancellation().invoke(hook)],
  ['call()', (multi, hook) => multi.onCancellation().call(() => Uni.createFrom().item(hook))],
])('%s', (name, use) => {
  keepsTheContract(name, (multi) => use(multi, () => {}));

  it('runs once, after the source has stopped, even if it cancels again', () => {
    const source = new Probe();
    const seen: number[] = [];
    const recorder = record(use(source.multi, () => (seen.push(source.cancellations), recorder.cancel())));
    recorder.cancel().cancel();
    expect(seen).toEqual([1]);
  });

  it.each<[string, (source: Probe) => void]>([
    ['completion', (source) => source.complete()],
    ['a failure', (source) => source.fail(boom)],
  ])('does not run after %s', (_, end) => {
    const [source, hook] = [new Probe(), jest.fn()];
    const running = use(source.multi, hook).collect().asList().subscribe().with(jest.fn(), jest.fn());
    end(source);
    running.cancel();
    expect(hook).not.toHaveBeenCalled();
  });

  it('runs when an operator below it cancels', () => {
    const hook = jest.fn();
    record(use(Multi.createFrom().range(0, 9), hook).map(throwing(boom)));
    expect(hook).toHaveBeenCalledTimes(1);
  });

  it('has its failure reported as a failed clean-up', () => {
    record(use(new Probe().multi, throwing(boom))).cancel();
    expect(host.dropped).toEqual([[boom, 'clean-up']]);
  });
});

it('call() gets the context and a signal that is not aborted, and has its rejection reported', async () => {
  const context = Context.empty();
  const action = jest.fn((_: Scope) => Promise.reject(boom));
  record(new Probe().multi.onCancellation().call(action), 1, { context }).cancel();
  await settle();
  expect(action.mock.calls[0][0].context).toBe(context);
  expect(action.mock.calls[0][0].signal.aborted).toBe(false);
  expect(host.dropped).toEqual([[boom, 'clean-up']]);
});
