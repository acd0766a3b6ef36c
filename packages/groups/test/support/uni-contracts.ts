import { Context, Uni } from 'mutiny-ts';
import type { Scope, UniEmitter } from 'mutiny-ts';
import { turn } from './host.js';
import { AWKWARD_FAILURES, boom, failing, ManualUni, manualUnis, observe, Observed } from './uni-probes.js';
import { just, oops, throwing } from './uni-probes.js';

// What whole families of operators promise. Each function takes a table, from the operator's name to a use of it.

type Operators = Record<string, (source: Uni<any>) => Uni<unknown>>;

export function itPassesCancel(operators: Operators): void {
  it.each(Object.entries(operators))('%s starts its source only when subscribed to, and cancels it', (_, operator) => {
    const source = new ManualUni();
    const uni = operator(source.uni);
    expect(source.started).toBe(0);
    const run = observe(uni);
    run.cancel();
    run.cancel();
    expect([source.started, source.cancelled, jest.getTimerCount()]).toEqual([1, 1, 0]);
    source.complete('too late');
    expect(run.signals).toEqual([]);
  });
}

export function itPassesFailureAndCancel(operators: Operators): void {
  it.each(Object.entries(operators))('%s passes any failure on untouched', (_, operator) => {
    for (const failure of AWKWARD_FAILURES) expect(observe(operator(failing(failure))).failure).toBe(failure);
  });
  itPassesCancel(operators);
}

export function itFailsWithWhatIsThrown(uses: Record<string, (callback: () => never) => Uni<unknown>>): void {
  it.each(Object.entries(uses))('%s fails with whatever its callback throws', (_, use) => {
    for (const failure of AWKWARD_FAILURES) expect(observe(use(throwing(failure))).failure).toBe(failure);
  });
}

/** Each use handles the failure `boom`. */
export function itKeepsBothFailures(uses: Record<string, (callback: () => never) => Uni<unknown>>): void {
  describe.each(Object.entries(uses))('%s', (_, use) => {
    it('fails with both failures if its callback throws', () => {
      expect(observe(use(throwing(oops))).causes).toEqual([boom, oops]);
    });

    it('fails with the original alone if its callback rethrows it', () => {
      expect(observe(use(throwing(boom))).failure).toBe(boom);
    });
  });
}

/** Each use starts `work` at once, and has no other failure at hand. `item` is its result once the work gives 'work'. */
export function itWaitsForWork(item: unknown, uses: Record<string, (work: (...args: any[]) => any) => Uni<unknown>>) {
  describe.each(Object.entries(uses))('%s', (_, use) => {
    const start = (result: (run: Observed<unknown>) => unknown, context?: Context) => {
      const run = new Observed();
      let scope!: Scope;
      let signal!: AbortSignal;
      const work = (...args: unknown[]): unknown => {
        scope = args.at(-1) as Scope;
        signal = scope.signal;
        return result(run);
      };
      const after = new ManualUni();
      observe(
        use(work).call(() => after.uni),
        { context },
        run,
      );
      return { run, scope, signal, after };
    };

    it.each([
      ['Uni', (work: ManualUni) => work.uni],
      ['promise', (work: ManualUni) => work.uni.toPromise()],
    ])('waits for the %s that its callback returns', async (_kind, resultOf) => {
      const work = new ManualUni();
      const { run, after } = start(() => resultOf(work));
      expect(after.started).toBe(0);
      work.complete('work');
      await turn();
      after.complete(null);
      expect(run.item).toEqual(item);
    });

    it('fails if that work fails, without aborting its signal', () => {
      const { run, signal } = start(() => failing(oops));
      run.cancel();
      expect([run.failure, signal.aborted]).toEqual([oops, false]);
    });

    it('cancels that work and aborts its signal', () => {
      const work = new ManualUni();
      const { run, signal } = start(() => work.uni);
      expect(signal.aborted).toBe(false);
      run.cancel();
      expect([work.cancelled, signal.aborted, run.signals]).toEqual([1, true, []]);
    });

    it('leaves the signal alone if the cancel comes after that work', () => {
      const { run, signal, after } = start(() => just('work'));
      run.cancel();
      expect([after.cancelled, signal.aborted]).toEqual([1, false]);
    });

    it('never starts the Uni of a callback that cancelled', () => {
      const work = new ManualUni();
      const { run, signal } = start((own) => (own.cancel(), work.uni));
      expect([work.started, signal.aborted, run.signals]).toEqual([0, true, []]);
    });

    it("gives its callback the subscription's context", () => {
      const context = Context.empty();
      expect(start(() => just('work'), context).scope.context).toBe(context);
    });

    it('fails with a TypeError if its callback returns a plain value', () => {
      const { failure } = start(() => 42).run;
      expect(failure).toBeInstanceOf(TypeError);
      expect((failure as Error).message).toMatch(/\): the callback must return a Uni or a promise; got 42/);
    });
  });
}

/** Each use calls `producer` at once, with the emitter and the scope as its last arguments. */
export function itFeedsFromEmitter(uses: Record<string, (producer: (...args: any[]) => void) => Uni<unknown>>): void {
  describe.each(Object.entries(uses))('%s', (_, use) => {
    it.each([
      ['gives the item of', (emitter) => emitter.complete(1), [['item', 1]], false],
      ['gives the failure of', (emitter) => emitter.fail(oops), [['failure', oops]], false],
      ['on cancel aborts the signal of', () => {}, [], true],
    ] as [string, (emitter: UniEmitter<number>) => void, unknown, boolean][])(
      '%s its emitter, and cleans up once',
      (_what, end, signals, aborted) => {
        const producer = jest.fn();
        const cleanUp = jest.fn();
        const run = observe(use(producer));
        const [emitter, scope] = producer.mock.calls[0].slice(-2);
        end(emitter.onTermination(cleanUp));
        run.cancel();
        expect([run.signals, scope.signal.aborted, cleanUp.mock.calls.length]).toEqual([signals, aborted, 1]);
      },
    );
  });
}

type Combinations = Record<string, (a: Uni<unknown>, b: Uni<unknown>, c: Uni<unknown>) => Uni<unknown>>;

function combineThree(combine: Combinations[string]) {
  const [a, b, c] = manualUnis(3);
  const cancelled = () => [a.cancelled, b.cancelled, c.cancelled];
  return { a, b, c, cancelled, run: observe(combine(a.uni, b.uni, c.uni)) };
}

export function itCancelsEveryMember(combinations: Combinations): void {
  it.each(Object.entries(combinations))('%s cancels every member on cancel', (_, combine) => {
    const { run, cancelled } = combineThree(combine);
    run.cancel();
    expect([cancelled(), run.signals]).toEqual([[1, 1, 1], []]);
  });
}

export function itFailsFast(combinations: Combinations): void {
  it.each(Object.entries(combinations))('%s passes the first failure on and cancels the rest', (_, combine) => {
    for (const failure of AWKWARD_FAILURES) {
      const { b, run, cancelled } = combineThree(combine);
      b.fail(failure);
      expect(run.failure).toBe(failure);
      expect(cancelled()).toEqual([1, 0, 1]);
    }
  });
  itCancelsEveryMember(combinations);
}

/** `item` is the result when the members give 'a', 'b' and 'c'. */
export function itWaitsForAll(item: unknown, combinations: Combinations): void {
  it.each(Object.entries(combinations))("%s runs all at once, and keeps the members' order", (_, combine) => {
    const { a, b, c, run, cancelled } = combineThree(combine);
    c.complete('c');
    a.complete('a');
    expect(run.signals).toEqual([]);
    b.complete('b');
    expect([run.item, cancelled()]).toEqual([item, [0, 0, 0]]);
  });
}

export function itGivesTheFirstItem(combinations: Combinations): void {
  describe.each(Object.entries(combinations))('%s', (_, combine) => {
    it.each(['b', null])('gives the first item, here %p, and cancels the rest', (item) => {
      const { b, run, cancelled } = combineThree(combine);
      b.complete(item);
      expect([run.item, cancelled()]).toEqual([item, [1, 0, 1]]);
    });

    it('never starts the members behind one that answers at once', () => {
      const last = new ManualUni();
      expect(observe(combine(Uni.createFrom().nothing(), just('b'), last.uni)).item).toBe('b');
      expect(last.started).toBe(0);
    });
  });
}
