import type { Multi } from 'mutiny-ts';
import { FixedDemandPacer } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { counted, refuses } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { failed, record } from '../support/multi-recorder.js';
import { boom, throwing, upTo } from '../support/values.js';

useFakeHost();
const paced = <T>(multi: Multi<T>, demand: number) => multi.paceDemand().using(new FixedDemandPacer(demand, '1s'));
let source: Probe;
beforeEach(() => void (source = new Probe()));

keepsTheContract('paceDemand()', (multi) => paced(multi, Infinity));
keepsTheContract('capDemandsTo()', (multi) => multi.capDemandsTo(2));

describe('paceDemand()', () => {
  it('asks for one round at a time, within the demand, and saves nothing up', () => {
    const recorder = record(paced(counted().multi, 2), 3);
    expect(recorder.signals).toEqual([0, 1]);
    jest.advanceTimersByTime(9_000);
    expect(recorder.signals).toEqual([0, 1, 2]);
    expect(recorder.request(Infinity).cancel().signals).toEqual(upTo(5));
  });

  it('shows the pacer the last round and its items, and fails with what it throws', () => {
    const first = { demand: 3, delay: 10 };
    const apply = jest.fn(throwing(boom));
    const recorder = record(source.multi.paceDemand().using({ initial: () => first, apply }));
    source.emit(1, 2);
    jest.advanceTimersByTime(10);
    expect([apply.mock.calls, recorder.signals]).toEqual([[[first, 2]], [1, 2, failed(boom)]]);
    expect([source.cancellations, jest.getTimerCount()]).toEqual([1, 0]);
  });

  it.each<any>([null, { demand: -1, delay: 1 }, { demand: 1, delay: 0 }])('fails on the round %j', (round) => {
    const { failure } = record(source.multi.paceDemand().using({ initial: () => round, apply: () => round }));
    expect(String(failure)).toContain("using(pacer): the round's");
  });

  it('keeps the time on the scheduler that it is given', () => {
    const schedule = jest.fn(() => ({ cancel() {} }));
    record(
      source.multi
        .paceDemand()
        .on({ now: () => 0, schedule })
        .using(new FixedDemandPacer(1, '1s')),
    );
    expect([schedule.mock.calls, jest.getTimerCount()]).toEqual([[[expect.any(Function), 1_000]], 0]);
  });
});

describe('a cap', () => {
  it.each<[string, (multi: Multi<number>) => Multi<number>, number, number[]]>([
    ['of 3', (multi) => multi.capDemandsTo(3), 7, [3, 3, 1]],
    ['of 4,000', (multi) => multi.capDemandsTo(4_000), Infinity, [4_000, 4_000, 4_000]],
    ['of a half', (multi) => multi.capDemandsUsing((demand) => Math.ceil(demand / 2)), 7, [4, 2, 1]],
  ])('%s asks for the next portion by itself', (_, cap, demand, portions) => {
    const requests: number[] = [];
    record(
      cap(
        counted()
          .multi.onRequest()
          .invoke((n) => requests.push(n)),
      ),
      demand,
    );
    expect(requests).toEqual(portions);
  });

  it.each([0, 1.5, 6, undefined])('of %p for a demand of 5 fails the stream', (portion) => {
    const { failure } = record(
      source.multi.capDemandsUsing(() => portion!),
      5,
    );
    expect(String(failure)).toMatch(/^RangeError: capDemandsUsing\(cap\).*from 1 to the demand, 5/);
  });
});

refuses([
  ['using(pacer): pacer', TypeError, () => source.multi.paceDemand().using({} as any)],
  ['on(scheduler): scheduler', TypeError, () => source.multi.paceDemand().on(null as any)],
  ['FixedDemandPacer(demand, delay): demand', RangeError, () => new FixedDemandPacer(0, 1)],
  ['FixedDemandPacer(demand, delay): delay', RangeError, () => new FixedDemandPacer(1, 0)],
  ['capDemandsTo(max): max', RangeError, () => source.multi.capDemandsTo(0)],
  ['capDemandsUsing(cap): cap', TypeError, () => source.multi.capDemandsUsing(3 as any)],
]);
