import { Uni } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { bang, boom, throwing } from '../support/values.js';

useFakeHost();
const one = Uni.createFrom().item(1);

keepsTheContract('onItem().transformToMulti()', (multi) => one.onItem().transformToMulti(() => multi));
keepsTheContract('ifNotNull().transformToMulti()', (multi) =>
  one
    .onItem()
    .ifNotNull()
    .transformToMulti(() => multi),
);
keepsTheContract('onItem().disjoint()', (multi) => Uni.createFrom().item(multi).onItem().disjoint());

it('keeps the demand until the Uni has its item', () => {
  const [first, second] = probes(2);
  record(
    first.multi
      .toUni()
      .onItem()
      .transformToMulti(() => second.multi),
    2,
  ).request(3);
  first.emit(1);
  expect(second.requested).toBe(5);
});

it('cancels the Uni if that is still running', () => {
  const [source, mapper] = [new Probe(), jest.fn()];
  record(source.multi.toUni().onItem().transformToMulti(mapper), 0).cancel();
  expect([source.cancellations, mapper.mock.calls]).toEqual([1, []]);
});

it('fails, without demand, when the Uni fails or the mapper throws', () => {
  expect(
    record(
      Uni.createFrom()
        .failure(boom)
        .onItem()
        .transformToMulti(() => []),
      0,
    ).signals,
  ).toEqual([failed(boom)]);
  expect(record(one.onItem().transformToMulti(throwing(bang)), 0).signals).toEqual([failed(bang)]);
});

it.each([
  [1, true],
  [2, false],
])('after %d of 2 items, a cancel leaves the signal with aborted = %p', (demand, aborted) => {
  let signal!: AbortSignal;
  record(
    one.onItem().transformToMulti((_, scope) => ((signal = scope.signal), [1, 2])),
    demand,
  ).cancel();
  expect(signal.aborted).toBe(aborted);
});

it('shows a null item to the mapper, except after ifNotNull(), and disjoint() takes it as empty', () => {
  const onItem = Uni.createFrom().item<number[] | null>(null).onItem();
  expect(record(onItem.transformToMulti((item) => [item])).signals).toEqual([null, COMPLETED]);
  expect(record(onItem.ifNotNull().transformToMulti((item) => [item])).signals).toEqual([COMPLETED]);
  expect(record(onItem.disjoint()).signals).toEqual([COMPLETED]);
});
