import { boom, just, ManualUni, observe, oops } from '../support/uni-probes.js';
import { clock, useVirtualTime } from '../support/virtual-time.js';

useVirtualTime();

describe('a hedge', () => {
  it.each([
    [0, 1],
    [9, 1],
    [10, 2],
    [20, 3],
    [99, 3],
  ])('after %i ms has %i attempts, and an item aborts the losers', (millis, attempts) => {
    const source = new ManualUni();
    const run = observe(source.uni.ifNoItem().after(10).hedge(2));
    clock.advanceBySync(millis);
    source.complete('won');
    expect([run.item, source.started, source.cancelled, clock.pendingTasks()]).toEqual([
      'won',
      attempts,
      attempts - 1,
      0,
    ]);
  });

  it('aborts every attempt and clears its timers on a cancel', () => {
    const source = new ManualUni();
    const run = observe(source.uni.ifNoItem().after(10).hedge(2));
    clock.advanceBySync(10);
    run.cancel();
    expect([source.cancelled, clock.pendingTasks()]).toEqual([2, 0]);
  });

  it('makes one more attempt by default, and fails once all have', () => {
    const source = new ManualUni();
    const run = observe(source.uni.ifNoItem().after(10).hedge());
    source.fail(boom);
    clock.advanceBySync(10);
    source.fail(oops);
    expect(run.causes).toEqual([boom, oops]);
  });

  it.each([-1, 1.5, Infinity, NaN])('refuses %p attempts', (n) => {
    expect(() => just(1).ifNoItem().after(10).hedge(n)).toThrow(new RegExp('hedge.*' + n));
  });
});
