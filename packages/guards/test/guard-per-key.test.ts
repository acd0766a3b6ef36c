import fc from 'fast-check';
import { Bulkhead, CircuitBreaker, GuardPerKey, RateLimiter, RejectedExecutionException } from 'mutiny-ts';
import type { Guard } from 'mutiny-ts';
import { boom, failing, just, ManualUni, observe, Observed } from '../../groups/test/support/uni-probes.js';
import { clock, newClock, useVirtualTime } from '../../groups/test/support/virtual-time.js';

useVirtualTime();

const MINUTE = 60_000;
const limiter = () => new RateLimiter({ permits: 1, per: 100 });
const bulkhead = () => new Bulkhead({ concurrency: 1, queue: 1 });
const call = (guard: Guard) => observe(just(1).guardedBy(guard));
const fail = (guard: Guard) => observe(failing(boom).guardedBy(guard));

/** With room for one key, another gets in only if the first is forgotten. Asking does not count as a use of the first. */
function oneKey<G extends Guard>(create: () => G) {
  const guards = new GuardPerKey(create, { maxKeys: 1 });
  return { guard: guards.of('first'), isKept: () => call(guards.of('other')).signals[0][0] === 'failure' };
}

describe('a look-up', () => {
  it('gives each key a guard of its own, and compares keys as a Map does', () => {
    const create = jest.fn((_key: unknown) => limiter());
    const guards = new GuardPerKey(create);
    const keys = ['1', 1, 0, '', false, NaN, {}, {}, '__proto__'];
    for (const key of keys) expect(call(guards.of(key)).item).toBe(1);
    for (const key of keys) expect(call(guards.of(key)).failure).toBeInstanceOf(RejectedExecutionException);
    expect([create.mock.calls.flat(), guards.size]).toEqual([keys, keys.length]);
  });

  it('happens at each subscription, so a Uni that is kept shares the guard that its key has now', () => {
    const create = jest.fn(limiter);
    const guards = new GuardPerKey(create);
    const kept = just(1).guardedBy(guards.of('a'));
    expect([create.mock.calls.length, guards.size]).toEqual([0, 0]);
    observe(kept);
    clock.advanceBySync(100);
    call(guards.of('b'));
    call(guards.of('a'));
    expect(observe(kept).failure).toBeInstanceOf(RejectedExecutionException);
    expect(create).toHaveBeenCalledTimes(3);
  });

  it('forgets idle keys, which no timer does', () => {
    const guards = new GuardPerKey(limiter);
    for (const key of 'abc') call(guards.of(key));
    expect(clock.pendingTasks()).toBe(0);
    clock.advanceBySync('1d');
    expect(guards.size).toBe(3);
    call(guards.of('a'));
    expect([guards.size, clock.pendingTasks()]).toEqual([1, 0]);
  });

  it('forgets at most a thousand keys', () => {
    const guards = new GuardPerKey(limiter);
    for (let key = 0; key < 2_500; key++) call(guards.of(key));
    clock.advanceBySync(100);
    const lookUp = () => (observe(new ManualUni().uni.guardedBy(guards.of('new'))), guards.size);
    expect([lookUp(), lookUp(), lookUp()]).toEqual([1_501, 501, 1]);
  });

  it('goes past a thousand keys when it needs room', () => {
    const guards = new GuardPerKey(limiter, { maxKeys: 1_501 });
    for (let key = 0; key < 1_500; key++) guards.of(key).pauseFor(10);
    call(guards.of('last'));
    for (let key = 0; key < 1_500; key++) guards.of(key).pauseFor('1m');
    clock.advanceBySync(100);
    expect(call(guards.of('new')).item).toBe(1);
  });

  it('may lead to a key of another GuardPerKey', () => {
    const plans = new GuardPerKey(limiter);
    const tenants = new GuardPerKey(() => plans.of('free'));
    call(tenants.of('a'));
    expect(call(tenants.of('b')).failure).toBeInstanceOf(RejectedExecutionException);
    expect([tenants.size, plans.size]).toEqual([1, 1]);
  });
});

describe('a key', () => {
  const breaker = (window: number | '30s' | '1h') => () => new CircuitBreaker({ window });
  const later = (millis: number, guard: Guard) => (call(guard), clock.advanceBySync(millis), call(guard));

  it.each<[string, number, () => Guard, (guard: ReturnType<GuardPerKey['of']>) => unknown]>([
    ['a limiter with a used permit', 100, limiter, call],
    ['a limiter with two used permits', 100, () => new RateLimiter({ permits: 2, per: 100 }), (g) => later(40, g)],
    ['a limiter with a long span', 60 * MINUTE, () => new RateLimiter({ permits: 1, per: '1h' }), call],
    ['a limiter with a waiter', 200, () => new RateLimiter({ permits: 1, per: 100, queue: 1 }), (g) => later(0, g)],
    ['a paused limiter', 500, limiter, (guard) => guard.pauseFor(500)],
    ['a limiter whose permit outlasts its pause', 100, limiter, (guard) => (call(guard), guard.pauseFor(10))],
    ['a closed breaker that counts calls', 10 * MINUTE, breaker(5), fail],
    ['a closed breaker that was called again', 10 * MINUTE, breaker(5), (guard) => later(9 * MINUTE, guard)],
    ['a closed breaker with a short window', 30_000, breaker('30s'), fail],
    ['a closed breaker with a long window', 10 * MINUTE, breaker('1h'), fail],
  ])('with %s is kept for %i ms', (_, millis, create, use) => {
    const { guard, isKept } = oneKey(create);
    use(guard);
    expect(isKept()).toBe(true);
    clock.advanceBySync(millis - 1);
    expect(isKept()).toBe(true);
    clock.advanceBySync(1);
    expect(isKept()).toBe(false);
  });

  it.each<[string, () => Guard]>([
    ['limiter', limiter],
    ['bulkhead', bulkhead],
    ['breaker that counts calls', breaker(5)],
    ['breaker with a window of time', breaker('30s')],
  ])('with an unused %s is forgotten at once', (_, create) => {
    const { guard, isKept } = oneKey(create);
    expect([guard.current.constructor, isKept()]).toEqual([create().constructor, false]);
  });

  it.each<[string, string, (breaker: CircuitBreaker) => unknown]>([
    ['open', 'open', fail],
    ['half-open', 'half-open', (breaker) => (fail(breaker), clock.advanceBySync('2d'), breaker.state)],
    ['isolated', 'open', (breaker) => breaker.isolate()],
  ])('with a breaker that is %s is kept until that closes', (_, state, change) => {
    const { guard, isKept } = oneKey(() => new CircuitBreaker({ window: 1, openFor: '2d' }));
    const { current } = guard;
    change(current);
    clock.advanceBySync('1d');
    expect([isKept(), current.state]).toEqual([true, state]);
    current.reset();
    clock.advanceBySync('10m');
    expect(isKept()).toBe(false);
  });

  describe.each<[string, () => Guard]>([
    ['limiter', limiter],
    ['bulkhead', bulkhead],
    ['breaker', breaker(5)],
  ])('with a call behind its %s', (_, create) => {
    it.each<[string, (source: ManualUni, run: Observed<unknown>) => void]>([
      ['succeeds', (source) => source.complete(1)],
      ['fails', (source) => source.fail(boom)],
      ['is cancelled', (_, run) => run.cancel()],
    ])('is kept until the call %s', (_, end) => {
      const { guard, isKept } = oneKey(create);
      const source = new ManualUni();
      expect(guard.current).toBeDefined();
      const run = observe(source.uni.guardedBy(guard));
      clock.advanceBySync('1d');
      expect(isKept()).toBe(true);
      end(source, run);
      clock.advanceBySync('10m');
      expect(isKept()).toBe(false);
    });
  });

  it('is kept for a running call when a waiter leaves or a call is refused, and no longer', () => {
    const { guard, isKept } = oneKey(bulkhead);
    const [running, waiting, refused] = [1, 2, 3].map(() => observe(new ManualUni().uni.guardedBy(guard)));
    expect(refused.failure).toBeInstanceOf(RejectedExecutionException);
    waiting.cancel();
    waiting.cancel();
    refused.cancel();
    expect(isKept()).toBe(true);
    running.cancel();
    expect(isKept()).toBe(false);
  });

  it.each<[string, () => Guard]>([
    ['bulkhead', bulkhead],
    ['limiter', () => new RateLimiter({ permits: 1, per: 100, queue: 1 })],
  ])('is kept while its %s is in use through current', (_, create) => {
    const { guard, isKept } = oneKey(create);
    const { current } = guard;
    for (let i = 0; i < 2; i++) observe(new ManualUni().uni.guardedBy(current));
    expect(isKept()).toBe(true);
  });

  it('is released by a call that is cancelled while its guard is made', () => {
    const run = new Observed<number>();
    const { guard, isKept } = oneKey(() => (run.cancel(), bulkhead()));
    observe(just(1).guardedBy(guard), {}, run);
    expect([run.signals, isKept()]).toEqual([[], false]);
  });

  it('is released by a call that cancels itself as it ends', () => {
    const { guard, isKept } = oneKey(bulkhead);
    const run = new Observed<number>();
    const cancelling = just(1).invoke(() => run.cancel());
    observe(cancelling.guardedBy(guard), {}, run);
    observe(new ManualUni().uni.guardedBy(guard)).cancel();
    expect(isKept()).toBe(false);
  });

  it('is released by a cancelled call whose clean-up looks up another key', () => {
    const { guard, isKept } = oneKey(bulkhead);
    observe(new ManualUni().uni.onCancellation().invoke(isKept).guardedBy(guard)).cancel();
    expect(isKept()).toBe(false);
  });
});

describe('with maxKeys keys in use', () => {
  it.each([
    [undefined, 'The GuardPerKey has'],
    ['tenants', "The GuardPerKey 'tenants' has"],
  ])('one named %p refuses a new key with advice that leaves the key out, and serves the others', (name, start) => {
    const create = jest.fn(() => new RateLimiter({ permits: 2, per: 100 }));
    const guards = new GuardPerKey(create, { maxKeys: 2, name });
    const source = new ManualUni();
    for (const key of 'ab') call(guards.of(key));
    const { failure } = observe(source.uni.guardedBy(guards.of('secret')));
    expect(failure).toBeInstanceOf(RejectedExecutionException);
    expect((failure as Error).message).toBe(
      `${start} 2 keys in use, and no room for another. Raise its maxKeys, or use coarser keys`,
    );
    expect([source.started, create.mock.calls.length, guards.size, call(guards.of('a')).item]).toEqual([0, 2, 2, 1]);
  });

  it('current and pauseFor throw for a new key', () => {
    const guards = new GuardPerKey(limiter, { maxKeys: 1 });
    call(guards.of('a'));
    expect(() => guards.of('b').current).toThrow(RejectedExecutionException);
    expect(() => guards.of('b').pauseFor(1)).toThrow(RejectedExecutionException);
  });
});

describe('the guard of one key', () => {
  it('gives the guard that its calls go through as current', () => {
    const guards = new GuardPerKey(() => new CircuitBreaker({ window: 1 }));
    fail(guards.of('down'));
    expect([guards.of('down').current.state, guards.of('up').current.state]).toEqual(['open', 'closed']);
  });

  it('pauses its own limiter only', () => {
    const guards = new GuardPerKey(limiter);
    guards.of('a').pauseFor('1s');
    expect(call(guards.of('b')).item).toBe(1);
    expect(String(call(guards.of('a')).failure)).toContain('is paused for another 1000 ms');
  });

  it('does not pause a guard of another kind, but checks the duration', () => {
    const guard = new GuardPerKey(bulkhead).of('a');
    guard.pauseFor('1s');
    expect(call(guard).item).toBe(1);
    expect(() => guard.pauseFor(-1)).toThrow(/pauseFor\(duration\).*-1/);
  });
});

describe('a mistake', () => {
  it.each<[string, () => unknown, RegExp]>([
    ['a guard in place of create', () => new GuardPerKey(limiter() as never), /new GuardPerKey.*function/],
    ['a maxKeys of 0', () => new GuardPerKey(limiter, { maxKeys: 0 }), /maxKeys.*0/],
    ['a maxKeys of 1.5', () => new GuardPerKey(limiter, { maxKeys: 1.5 }), /maxKeys.*1\.5/],
    ['a name that is no string', () => new GuardPerKey(limiter, { name: 1 as never }), /name.*string/],
    ['an unknown option', () => new GuardPerKey(limiter, { max: 1 } as never), /maxKeys/],
    ['an undefined key', () => new GuardPerKey(limiter).of(undefined), /of\(key\).*a key to share/],
    ['a null key', () => new GuardPerKey(limiter).of(null), /of\(key\).*a key to share/],
    ['a missing of(key)', () => just(1).guardedBy(new GuardPerKey(limiter) as never), /guards\.of\(key\)/],
  ])('such as %s is refused with advice', (_, make, message) => {
    expect(make).toThrow(message);
  });

  it.each<[string, () => unknown, RegExp]>([
    ['throws', () => new RateLimiter({ permits: 0, per: 1 }), /permits.*0/],
    ['gives no guard', () => undefined, /the result of create.*RateLimiter/],
  ])('in a create that %s fails that call, and leaves no key behind', (_, bad, message) => {
    const guards = new GuardPerKey(jest.fn(limiter).mockImplementationOnce(bad as never), { maxKeys: 1 });
    expect(String(call(guards.of('a')).failure)).toMatch(message);
    expect([guards.size, call(guards.of('a')).item]).toEqual([0, 1]);
  });
});

it('a GuardPerKey of limiters acts exactly like a Map of limiters that never forgets', () => {
  const plans = fc.array(
    fc.record({
      gap: fc.oneof(fc.nat(3), fc.nat(25)),
      key: fc.nat(2),
      pause: fc.option(fc.nat(40), { freq: 2 }),
      takes: fc.nat(12),
      cancelAfter: fc.option(fc.nat(15), { freq: 2 }),
    }),
    { maxLength: 40, size: 'max' },
  );
  const create = (key: number) => new RateLimiter({ permits: 1 + (key % 2), per: 20, queue: key });
  let remade = 0;
  const property = fc.property(plans, (steps) => {
    const history = (guardOf: (key: number) => Guard & Pick<RateLimiter, 'pauseFor'>) => {
      newClock();
      const origin = clock.now();
      const events: string[] = [];
      steps.forEach(({ gap, key, pause, takes, cancelAfter }, id) => {
        clock.advanceBySync(gap);
        if (pause !== null && pause % 2 === 0) return guardOf(key).pauseFor(pause);
        const note = (what: unknown) => void events.push(`${id} at ${clock.now() - origin}: ${String(what)}`);
        const started = just('start').invoke(note);
        const source = takes ? started.onItem().delayIt().by(takes) : started;
        const run = observe(source.guardedBy(guardOf(key)).onFailure().invoke(note));
        if (cancelAfter !== null) clock.schedule(run.cancel, cancelAfter);
      });
      clock.advanceBySync('1s');
      return events;
    };
    const map = new Map([0, 1, 2].map((key) => [key, create(key)]));
    const made = new Set<number>();
    const guards = new GuardPerKey((key: number) => (made.has(key) ? remade++ : made.add(key), create(key)));
    expect(history((key) => guards.of(key))).toEqual(history((key) => map.get(key)!));
    call(guards.of(3));
    expect(guards.size).toBe(1);
  });
  fc.assert(property, { seed: 21, numRuns: 150 });
  // The comparison means something only if keys were forgotten along the way.
  expect(remade).toBeGreaterThan(100);
});

it('keys that come one after another leave no guard behind', async () => {
  const made: WeakRef<Guard>[] = [];
  const guards = new GuardPerKey(() => {
    const guard = limiter();
    made.push(new WeakRef(guard));
    return guard;
  });
  for (let key = 0; key < 10_000; key++) {
    clock.advanceBySync(1);
    call(guards.of(key));
  }
  // A WeakRef holds its target until the end of the turn.
  await new Promise((resolve) => setImmediate(resolve));
  globalThis.gc!();
  expect([made.length, made.filter((guard) => guard.deref()).length, guards.size]).toEqual([10_000, 100, 100]);
});
