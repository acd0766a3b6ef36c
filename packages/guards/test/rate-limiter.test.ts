import { RateLimiter, RejectedExecutionException } from 'mutiny-ts';
import { just, observe, Observed } from '../../groups/test/support/uni-probes.js';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';

useVirtualTime();

describe('a rate limiter', () => {
  it('counts over any span, refuses with a full queue, and has a timer only while calls wait', () => {
    const limiter = new RateLimiter({ permits: 2, per: 100, queue: 2 });
    const origin = clock.now();
    const call = just(1)
      .map(() => clock.now() - origin)
      .guardedBy(limiter);
    observe(call);
    expect(clock.pendingTasks()).toBe(0);
    clock.advanceBySync(90);
    const runs = [observe(call), observe(call), observe(call)];
    expect(observe(call).failure).toBeInstanceOf(RejectedExecutionException);
    expect([limiter.waiting, clock.pendingTasks()]).toEqual([2, 1]);
    clock.advanceBySync(100);
    expect(runs.map(({ item }) => item)).toEqual([90, 100, 190]);
    observe(call).cancel();
    expect([limiter.waiting, clock.pendingTasks()]).toEqual([0, 0]);
  });

  it('has no queue by default', () => {
    const call = just(1).guardedBy(new RateLimiter({ permits: 1, per: 100 }));
    observe(call);
    expect(observe(call).failure).toBeInstanceOf(RejectedExecutionException);
  });

  it('spends no permit on a newcomer that is cancelled by the waiter it lets in', () => {
    const call = just(1).guardedBy(new RateLimiter({ permits: 2, per: 100, queue: 1 }));
    const newcomer = new Observed();
    clock.schedule(() => observe(call, {}, newcomer), 100);
    observe(call);
    observe(call);
    observe(call.invoke(() => newcomer.cancel()));
    clock.advanceBySync(100);
    expect(observe(call).item).toBe(1);
  });

  it.each([
    ['permits', 0],
    ['permits', 1.5],
    ['per', 0],
    ['per', 'soon'],
    ['queue', -1],
  ])('refuses a %s of %p', (name, value) => {
    expect(() => new RateLimiter({ permits: 1, per: 1, [name]: value })).toThrow(new RegExp(name + '.*' + value));
  });
});
