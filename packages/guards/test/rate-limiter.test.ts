import { RateLimiter, RejectedExecutionException } from 'mutiny-ts';
import { just, ManualUni, observe, Observed } from '../../groups/test/support/uni-probes.js';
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

describe('a paused rate limiter', () => {
  function limited(permits: number, queue: number) {
    const limiter = new RateLimiter({ permits, per: 100, queue });
    const origin = clock.now();
    const time = just(1).map(() => clock.now() - origin);
    return { limiter, call: time.guardedBy(limiter) };
  }

  it('refuses with the time that is left, uses no permit meanwhile, and needs no timer', () => {
    const { limiter, call } = limited(1, 0);
    limiter.pauseFor('1s');
    expect(clock.pendingTasks()).toBe(0);
    clock.advanceBySync(999);
    expect(observe(call).failure).toBeInstanceOf(RejectedExecutionException);
    expect(String(observe(call).failure)).toContain('is paused for another 1 ms');
    clock.advanceBySync(1);
    expect(observe(call).item).toBe(1000);
    expect(String(observe(call).failure)).toContain('is reached');
  });

  it.each([
    [[0], [0, 0, 100]],
    [[30], [30, 30, 130]],
    [
      [500, 30],
      [500, 500, 600],
    ],
    [
      [30, 500],
      [500, 500, 600],
    ],
  ])('after pauses of %j starts its waiters in order and within its rate, at %j', (pauses, times) => {
    const { limiter, call } = limited(2, 3);
    for (const pause of pauses) limiter.pauseFor(pause);
    const runs = times.map(() => observe(call));
    clock.advanceBySync('1s');
    expect(runs.map(({ item }) => item)).toEqual(times);
  });

  it.each([
    [30, 100],
    [250, 250],
  ])('for %i ms starts a call that was already waiting at %i', (pause, time) => {
    const { limiter, call } = limited(1, 1);
    observe(call);
    const waiter = observe(call);
    limiter.pauseFor(pause);
    clock.advanceBySync('1s');
    expect(waiter.item).toBe(time);
  });

  it('holds back the next waiter when the one before it begins the pause', () => {
    const { limiter, call } = limited(2, 2);
    limiter.pauseFor(10);
    const runs = [observe(call.invoke(() => limiter.pauseFor(50))), observe(call)];
    clock.advanceBySync('1s');
    expect(runs.map(({ item }) => item)).toEqual([10, 60]);
  });

  it('lets a call that is under way go on', () => {
    const { limiter, call } = limited(1, 0);
    const source = new ManualUni();
    const run = observe(source.uni.guardedBy(limiter));
    limiter.pauseFor('1s');
    source.complete(1);
    expect([run.item, observe(call).signals[0][0]]).toEqual([1, 'failure']);
  });

  it('drops its timer when its last waiter is cancelled', () => {
    const { limiter, call } = limited(1, 1);
    limiter.pauseFor('1h');
    const waiter = observe(call);
    expect(clock.pendingTasks()).toBe(1);
    waiter.cancel();
    expect([limiter.waiting, clock.pendingTasks()]).toEqual([0, 0]);
  });

  it.each([-1, NaN, Infinity, 'soon', undefined])('is not made by a duration of %p', (duration) => {
    const { limiter, call } = limited(1, 0);
    expect(() => limiter.pauseFor(duration as never)).toThrow(new RegExp(`pauseFor\\(duration\\).*${duration}`));
    expect(observe(call).item).toBe(0);
  });
});
