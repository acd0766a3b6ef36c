import { Multi, NoSuchElementException, Uni } from 'mutiny-ts';
import type { Scope } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { bang, boom, never, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();

keepsTheContract('invoke()', (multi) => multi.onCompletion().invoke(() => {}));
keepsTheContract('call()', (multi) => multi.onCompletion().call(() => Uni.createFrom().item(1)));
keepsTheContract('switchTo()', (multi) => from.empty().onCompletion().switchTo(multi));
keepsTheContract('ifEmpty()', (multi) => multi.onCompletion().ifEmpty().continueWith());

type Group = ReturnType<ReturnType<Multi<unknown>['onCompletion']>['ifEmpty']>;

describe.each<[string, (group: Group) => Multi<unknown>, unknown[]]>([
  ['invoke() that throws', (group) => group.invoke(throwing(boom)), [failed(boom)]],
  ['fail()', (group) => group.fail(), [failed(expect.any(NoSuchElementException))]],
  ['failWith(value)', (group) => group.failWith(null), [failed(null)]],
  ['failWith(function)', (group) => group.failWith(() => boom), [failed(boom)]],
  ['continueWith()', (group) => group.continueWith(7, null, boom), [7, null, boom, COMPLETED]],
  ['switchTo(stream)', (group) => group.switchTo(from.items(7, 8)), [7, 8, COMPLETED]],
  ['switchTo(function)', (group) => group.switchTo(() => [7]), [7, COMPLETED]],
  ['switchTo(function) that throws', (group) => group.switchTo(throwing(boom)), [failed(boom)]],
  ['switchToEmitter()', (group) => group.switchToEmitter((emitter) => emitter.emit(7).fail(boom)), [7, failed(boom)]],
])('%s', (_, goOn, signals) => {
  it('takes the place of the completion, for each subscription', () => {
    const multi = goOn(from.item(1).onCompletion());
    for (const recorder of [record(multi), recordOneByOne(multi)]) expect(recorder.signals).toEqual([1, ...signals]);
  });

  it('after ifEmpty(), does so only if no item came, not even a null one', () => {
    expect(record(goOn(from.empty().onCompletion().ifEmpty())).signals).toEqual(signals);
    expect(record(goOn(from.item(null).onCompletion().ifEmpty())).signals).toEqual([null, COMPLETED]);
  });

  it('does nothing after a failure', () => {
    expect(record(goOn(from.failure(bang).onCompletion())).signals).toEqual([failed(bang)]);
  });
});

it('switchTo() asks the next stream for the unmet demand, and never starts it after a cancel', () => {
  const next = new Probe();
  const multi = from.items(1, 2).onCompletion().switchTo(next.multi);
  record(multi, 5, { onItem: (item, self) => item === 2 && self.cancel() });
  record(multi, 5);
  expect([next.subscriptions, next.requested]).toEqual([1, 3]);
});

it('call() holds the completion, fails if the action does, and aborts its signal on cancel', async () => {
  const calling = (action: (scope: Scope) => Promise<unknown>) => record(from.empty().onCompletion().call(action), 0);
  const recorders = [calling(async () => 7), calling(() => Promise.reject(boom))];
  expect(recorders[0].signals).toEqual([]);
  await settle();
  expect(recorders.map(({ signals }) => signals)).toEqual([[COMPLETED], [failed(boom)]]);
  let scope!: Scope;
  calling((given) => ((scope = given), never())).cancel();
  expect(scope.signal.aborted).toBe(true);
});
