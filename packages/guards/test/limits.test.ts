import { AsyncLocalStorage } from 'node:async_hooks';
import fc from 'fast-check';
import { Bulkhead, CircuitBreaker, RateLimiter, Uni } from 'mutiny-ts';
import { boom, failing, just, observe } from '../../groups/test/support/uni-probes.js';
import { clock, newClock, useVirtualTime } from '../../groups/test/support/virtual-time.js';

useVirtualTime();

const after = (millis: number) => just(1).onItem().delayIt().by(millis);

describe.each([
  ['a bulkhead', () => new Bulkhead({ concurrency: 1, queue: 3 })],
  ['a rate limiter', () => new RateLimiter({ permits: 1, per: 10, queue: 3 })],
])('the waiters of %s', (_, create) => {
  it('start in order, each with its own store, and one that is cancelled leaves at once and uses no permit', () => {
    const guard = create();
    const storage = new AsyncLocalStorage<string>();
    const origin = clock.now();
    const seen: string[] = [];
    const call = Uni.createFrom().deferred(
      () => (seen.push(`${storage.getStore()}${clock.now() - origin}`), after(10)),
    );
    const runs = [...'abcd'].map((name) => storage.run(name, () => observe(call.guardedBy(guard))));
    runs[1].cancel();
    expect(guard.waiting).toBe(2);
    clock.advanceBySync(30);
    expect(seen).toEqual(['a0', 'c10', 'd20']);
  });
});

const plans = fc.array(
  fc.record({
    gap: fc.nat(8),
    takes: fc.nat(12),
    fails: fc.boolean(),
    cancelAfter: fc.option(fc.nat(15), { freq: 2 }),
  }),
  { maxLength: 40, size: 'max' },
);

it.each([[['breaker']], [['bulkhead']], [['limiter']], [['breaker', 'bulkhead', 'limiter']]] as const)(
  'no mix of success, failure and cancel leaks a permit or breaks a limit of %j',
  (names: readonly ('breaker' | 'bulkhead' | 'limiter')[]) => {
    const property = fc.property(plans, (calls) => {
      newClock();
      let probes = new Set<number>();
      const all = {
        breaker: new CircuitBreaker({ window: 3, openFor: 10, onStateChange: () => void (probes = new Set()) }),
        bulkhead: new Bulkhead({ concurrency: 2, queue: 3 }),
        limiter: new RateLimiter({ permits: 3, per: 20, queue: 3 }),
      };
      const guards = names.map((name) => all[name]);
      const starts: { id: number; at: number; active: number; probes: number; state: string }[] = [];
      let active = 0;
      const runs = calls.map(({ gap, takes, fails, cancelAfter }, id) => {
        clock.advanceBySync(gap);
        const source = Uni.createFrom().deferred(() => {
          const { state } = all.breaker;
          if (state === 'half-open') probes.add(id);
          starts.push({ id, at: clock.now(), active: ++active, probes: probes.size, state });
          return (takes ? after(takes) : just(1)).chain(() => (fails ? failing(boom) : just(1)));
        });
        const counted = source.onTermination().invoke(() => void (active--, probes.delete(id)));
        const run = observe(counted.guardedBy(...guards));
        if (cancelAfter !== null) clock.schedule(run.cancel, cancelAfter);
        return run;
      });
      clock.advanceBySync('1s');

      expect(runs.every((run, i) => run.signals.length === 1 || calls[i].cancelAfter !== null)).toBe(true);
      expect(starts.filter(({ id }, i) => i > 0 && id < starts[i - 1].id)).toEqual([]);
      if (names.includes('bulkhead')) expect(starts.filter((start) => start.active > 2)).toEqual([]);
      if (names.includes('limiter'))
        expect(starts.filter(({ at }, i) => i > 2 && at - starts[i - 3].at < 20)).toEqual([]);
      // In a stack, a call that has passed the breaker may wait through a change of its state.
      if (names.length === 1) expect(starts.filter((start) => start.state === 'open' || start.probes > 1)).toEqual([]);
      expect([active, all.bulkhead.running, all.bulkhead.waiting, all.limiter.waiting, clock.pendingTasks()]).toEqual([
        0, 0, 0, 0, 0,
      ]);
      expect(observe(just(1).guardedBy(...guards)).item).toBe(1);
    });
    fc.assert(property, { seed: 6, numRuns: 150 });
  },
);
