import { BackOff, CircuitBreaker, CircuitOpenException, RateLimiter, RejectedExecutionException } from 'mutiny-ts';
import { boom, failing, just, ManualUni, observe } from '../../groups/test/support/uni-probes.js';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';

useVirtualTime();

/** An `x` is a failure, a dot a success, and a dash a second that passes. */
function play(breaker: CircuitBreaker, steps: string): CircuitBreaker {
  for (const step of steps) {
    if (step === '-') clock.advanceBySync('1s');
    else observe((step === 'x' ? failing(boom) : just(1)).guardedBy(breaker));
  }
  return breaker;
}

function start(breaker: CircuitBreaker) {
  const source = new ManualUni();
  return { source, run: observe(source.uni.guardedBy(breaker)) };
}

it('a probe that our own limiter refuses does not close the breaker', () => {
  const countsAsFailure = (failure: unknown) => !(failure instanceof RejectedExecutionException);
  const breaker = new CircuitBreaker({ window: 1, openFor: '1s', countsAsFailure });
  const call = failing(boom).guardedBy(breaker, new RateLimiter({ permits: 1, per: '1m' }));
  observe(call);
  clock.advanceBySync('1s');
  expect(observe(call).failure).toBeInstanceOf(RejectedExecutionException);
  expect([breaker.state, play(breaker, '.').state]).toEqual(['half-open', 'closed']);
});

it.each([
  [undefined, 60_000],
  ['2s', 2_000],
] as const)('with a probeFor of %p, a probe that hangs loses its place after %i ms', (probeFor, millis) => {
  const breaker = play(new CircuitBreaker({ window: 1, probeFor }), 'x-----');
  start(breaker);
  clock.advanceBySync(millis - 1);
  expect(start(breaker).run.failure).toBeInstanceOf(CircuitOpenException);
  clock.advanceBySync(1);
  expect(play(breaker, '.').state).toBe('closed');
});

it.each([
  [0, 'complete', 'closed'],
  [0, 'fail', 'open'],
  [1, 'complete', 'closed'],
  [1, 'fail', 'open'],
] as const)('of two probes, number %i is the first to %s, and leaves it %s', (first, end, state) => {
  const breaker = play(new CircuitBreaker({ window: 1, probeFor: '1s' }), 'x-----');
  const probes = [start(breaker), start(play(breaker, '-'))];
  probes[first].source[end](boom);
  probes[1 - first].source[end === 'fail' ? 'complete' : 'fail'](boom);
  expect(breaker.state).toBe(state);
});

it.each([
  ['xxx', 'closed'],
  ['xx..', 'open'],
  ['xxx--x', 'open'],
  ['xxx---x', 'closed'],
  ['.........---xxxx', 'open'],
])('with a window of 3 seconds and 4 calls, after %s, it is %s', (steps, state) => {
  expect(play(new CircuitBreaker({ window: '3s', minimumCalls: 4 }), steps).state).toBe(state);
});

it('a window of time needs 20 calls by default', () => {
  const breaker = play(new CircuitBreaker({ window: '1s' }), 'x'.repeat(19));
  expect([breaker.state, play(breaker, 'x').state]).toEqual(['closed', 'open']);
});

it('a window of time does not grow with its calls', () => {
  const breaker = play(new CircuitBreaker({ window: '1h' }), '.-'.repeat(10_000));
  expect(JSON.stringify(breaker['window']).length).toBeLessThan(10_000);
});

it('an openFor that is a back-off grows until the breaker closes', () => {
  const breaker = new CircuitBreaker({ window: 1, openFor: BackOff.geometric('1s', 2) });
  const refusals = ['x', '-x', '--x', '----.x'].map((steps) => start(play(breaker, steps)).run.failure);
  expect(refusals).toMatchObject([1_000, 2_000, 4_000, 1_000].map((retryAfter) => ({ retryAfter })));
});

it.each(['', 'x', 'x-----'])('after %p, isolate() holds it open until reset()', (steps) => {
  const breaker = play(new CircuitBreaker({ window: 1 }), steps);
  const underWay = start(breaker);
  breaker.isolate();
  if (underWay.source.started) underWay.source.complete(1);
  clock.advanceBySync('9d');
  expect(start(breaker).run.failure).toBeInstanceOf(CircuitOpenException);
  breaker.reset();
  expect(play(breaker, '.').state).toBe('closed');
});

it.each<[string, unknown]>([
  ['window', '0s'],
  ['window', 'soon'],
  ['minimumCalls', 0],
  ['minimumCalls', 21],
  ['probeFor', 0],
  ['openFor', 'soon'],
])('a %s of %p is refused', (name, value) => {
  expect(() => new CircuitBreaker({ [name]: value })).toThrow(name);
});
