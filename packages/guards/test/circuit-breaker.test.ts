import { CircuitBreaker, CircuitOpenException } from 'mutiny-ts';
import {
  boom,
  failing,
  just,
  ManualUni,
  observe,
  Observed,
  oops,
  throwing,
} from '../../groups/test/support/uni-probes.js';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';

useVirtualTime();

function play(breaker: CircuitBreaker, results: string): CircuitBreaker {
  for (const result of results) observe((result === 'x' ? failing(boom) : just(1)).guardedBy(breaker));
  return breaker;
}

function start(breaker: CircuitBreaker) {
  const source = new ManualUni();
  return { source, run: observe(source.uni.guardedBy(breaker)) };
}

describe('a circuit breaker', () => {
  it.each([
    ['xxx', 'closed'],
    ['xx..', 'open'],
    ['x...x', 'closed'],
    ['x...x.x', 'open'],
  ])('with a window of 4, after %s, is %s', (results, state) => {
    expect(play(new CircuitBreaker({ window: 4 }), results).state).toBe(state);
  });

  it('by default opens for 5 seconds at half of 20 calls, starts nothing and keeps no timer', () => {
    const breaker = play(new CircuitBreaker(), 'x'.repeat(10) + '.'.repeat(9));
    expect(breaker.state).toBe('closed');
    play(breaker, '.');
    clock.advanceBySync('2s');
    const { source, run } = start(breaker);
    expect(run.failure).toBeInstanceOf(CircuitOpenException);
    expect(run.failure).toMatchObject({ retryAfter: 3_000 });
    expect([source.started, clock.pendingTasks()]).toEqual([0, 0]);
  });

  it.each([
    ['complete', 'closed'],
    ['fail', 'open'],
  ] as const)('lets one probe through, and on %s is %s', (end, state) => {
    const onStateChange = jest.fn();
    const breaker = play(new CircuitBreaker({ window: 1, onStateChange }), 'x');
    clock.advanceBySync('5s');
    const probe = start(breaker);
    expect(start(breaker).run.failure).toBeInstanceOf(CircuitOpenException);
    probe.source[end](boom);
    expect(onStateChange.mock.calls).toEqual([
      ['open', 'closed'],
      ['half-open', 'open'],
      [state, 'half-open'],
    ]);
  });

  it('counts a cancelled call as nothing, and frees the place of a cancelled probe', () => {
    const breaker = play(new CircuitBreaker({ window: 2 }), 'x');
    start(breaker).run.cancel();
    expect(breaker.state).toBe('closed');
    play(breaker, 'x');
    clock.advanceBySync('5s');
    start(breaker).run.cancel();
    expect(breaker.state).toBe('half-open');
    expect(play(breaker, '.').state).toBe('closed');
  });

  it('frees the place of a probe that onStateChange cancels', () => {
    const probe = new Observed();
    const onStateChange = (state: string) => void (state === 'half-open' && probe.cancel());
    const breaker = play(new CircuitBreaker({ window: 1, onStateChange }), 'x');
    clock.advanceBySync('5s');
    observe(just(1).guardedBy(breaker), {}, probe);
    expect(play(breaker, '.').state).toBe('closed');
  });

  it('ignores the end of a call from before a change of state', () => {
    const breaker = new CircuitBreaker({ window: 1 });
    const [a, b, c] = [start(breaker), start(breaker), start(breaker)];
    play(breaker, 'x');
    clock.advanceBySync('5s');
    const probe = start(breaker);
    a.source.complete(1);
    b.run.cancel();
    expect(start(breaker).source.started).toBe(0);
    probe.source.complete(1);
    c.source.fail(boom);
    expect(breaker.state).toBe('closed');
  });

  it('counts only what countsAsFailure says, and passes on both failures if that throws', () => {
    expect(play(new CircuitBreaker({ window: 1, countsAsFailure: () => false }), 'x').state).toBe('closed');
    const breaker = new CircuitBreaker({ countsAsFailure: throwing(oops) });
    expect(new Set(observe(failing(boom).guardedBy(breaker)).causes)).toEqual(new Set([boom, oops]));
  });

  it('is asked again by each attempt of a retry', () => {
    const guarded = failing(boom).guardedBy(new CircuitBreaker({ window: 2 }));
    expect(observe(guarded.onFailure().retry().atMost(2)).failure).toBeInstanceOf(CircuitOpenException);
  });

  it.each([
    ['failureRatio', 0],
    ['failureRatio', 1.5],
    ['failureRatio', NaN],
    ['window', 0],
    ['window', Infinity],
    ['openFor', -1],
    ['countsAsFailure', 7],
    ['onStateChange', 7],
  ])('refuses a %s of %p', (name, value) => {
    expect(() => new CircuitBreaker({ [name]: value })).toThrow(new RegExp(name + '.*' + value));
  });
});
