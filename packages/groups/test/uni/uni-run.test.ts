import { Uni } from 'mutiny-ts';
import type { Scope } from 'mutiny-ts';
import { turn, useFakeHost } from '../support/host.js';
import { boom, failing, just, ManualUni, observe, Observed } from '../support/uni-probes.js';

const host = useFakeHost();
const endless = Uni.createFrom().nothing();

function pending() {
  let resolve!: (item: unknown) => void;
  let reject!: (failure: unknown) => void;
  const promise = new Promise((...settlers) => ([resolve, reject] = settlers));
  return { promise, resolve, reject };
}

describe('the run of a Uni', () => {
  const DEEP = 10_000;

  /** Runs a chain whose callback cancels the run, and then returns `result`. */
  function cancelAndReturn(result: Uni<unknown> | Promise<unknown>): void {
    const run = new Observed();
    const uni = just(1).chain(() => (run.cancel(), result));
    observe(uni, {}, run);
  }

  function nested(innermost: Uni<unknown>): Uni<unknown> {
    let uni = innermost;
    for (let i = 0; i < DEEP; i++) uni = Uni.combine().any().of(uni, endless);
    return uni;
  }

  it('finishes an inner clean-up that cancels again before it starts the outer one', () => {
    const log: string[] = [];
    const inner = endless.onCancellation().invoke(() => (run.cancel(), log.push('inner')));
    const run: Observed<unknown> = observe(inner.onCancellation().invoke(() => log.push('outer')));
    run.cancel();
    expect(log).toEqual(['inner', 'outer']);
  });

  it.each(['complete', 'fail'] as const)('lets a source that calls %s at once return before going on', (end) => {
    const log: string[] = [];
    const source = Uni.createFrom().emitter<unknown>((emitter) => {
      emitter[end](boom);
      log.push('source');
    });
    observe(source.onItemOrFailure().invoke(() => log.push('step')));
    expect(log).toEqual(['source', 'step']);
  });

  it('carries an item out of deeply nested combinations', () => {
    expect(observe(nested(just(1))).item).toBe(1);
  });

  it('carries a cancel into deeply nested combinations', () => {
    const source = new ManualUni();
    observe(nested(source.uni)).cancel();
    expect(source.cancelled).toBe(1);
  });

  it('aborts the signal of work that goes on, but not of a part of it that has ended', () => {
    let outer!: Scope;
    let part!: AbortSignal;
    const work = just(1)
      .chain((_, { signal }) => ((part = signal), just(2)))
      .chain(() => endless);
    observe(just(0).chain((_, scope) => ((outer = scope), work))).cancel();
    expect({ outer: outer.signal.aborted, part: part.aborted }).toEqual({ outer: true, part: false });
  });

  it('gives each round of a recursion its own signal, so that listeners do not pile up on one', () => {
    const signals = new Set<AbortSignal>();
    const loop = (n: number): Uni<number> =>
      just(n).chain((_, { signal }) => (signals.add(signal), n > 1 ? loop(n - 1) : just(n)));
    observe(loop(3));
    expect(signals.size).toBe(3);
  });

  it.each<[string, () => Uni<unknown> | Promise<unknown>]>([
    ['a failed Uni', () => failing(boom)],
    ['a failed Uni with steps after it', () => failing(boom).map(String)],
    ['a rejected promise', () => Promise.reject(boom)],
  ])('reports %s from a callback that cancelled', async (_, result) => {
    cancelAndReturn(result());
    await turn();
    expect(host.dropped).toEqual([[boom, 'late']]);
  });

  it('reports nothing for an item from a callback that cancelled', () => {
    cancelAndReturn(Uni.createFrom().item(2));
    expect(host.dropped).toEqual([]);
  });

  it('does not report a failure that was recovered from by a callback that cancelled', () => {
    const run = new Observed();
    const recovered = failing(boom)
      .onFailure(() => (run.cancel(), true))
      .recoverWithItem(2);
    observe(recovered, {}, run);
    expect(host.dropped).toEqual([]);
  });

  it('gets the item of a promise that outlasted an earlier run', async () => {
    const { promise, resolve } = pending();
    const uni = Uni.createFrom().promise(promise);
    observe(uni).cancel();
    const run = observe(uni);
    resolve(1);
    await turn();
    expect(run.item).toBe(1);
  });

  it('leaves nothing more on a promise, however many waits for it are cancelled', () => {
    const { promise } = pending();
    const then = jest.spyOn(promise, 'then');
    for (let i = 0; i < 5; i++) observe(just(1).chain(() => promise)).cancel();
    expect(then).toHaveBeenCalledTimes(2);
  });

  it('leaves nothing more on a promise, and reports it once, however many cancelled runs return it', async () => {
    const { promise, reject } = pending();
    const then = jest.spyOn(promise, 'then');
    for (let i = 0; i < 5; i++) cancelAndReturn(promise);
    expect(then).toHaveBeenCalledTimes(2);
    reject(boom);
    await turn();
    expect(host.dropped).toEqual([[boom, 'late']]);
  });
});
