import { Uni } from 'mutiny-ts';
import { itFailsWithWhatIsThrown, itKeepsBothFailures, itPassesFailureAndCancel } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { boom, failing, just, ManualUni, observe, Observed, oops, throwing } from '../support/uni-probes.js';

const host = useFakeHost();

describe.each(['invoke', 'call'] as const)('%s', (method) => {
  const use = (uni: Uni<unknown>, callback: (...args: any[]) => any) => uni.onTermination()[method](callback);

  it.each([
    ['an item', just(1), [1, null, false]],
    ['a failure', failing(boom), [null, boom, false]],
    ['a null failure', failing(null), [null, new Error('The source failed with null'), false]],
    ['a cancel', Uni.createFrom().nothing(), [null, null, true]],
  ])('is told of %s exactly once', (_, uni, told) => {
    const callback = jest.fn((..._args) => just('ignored'));
    observe(use(uni, callback)).cancel();
    expect(callback.mock.calls.map((args) => args.slice(0, 3))).toEqual([told]);
  });

  it('passes the item on', () => {
    expect(observe(use(just(1), () => just('ignored'))).item).toBe(1);
  });

  it('runs once if its callback cancels', () => {
    const run = new Observed();
    const callback = jest.fn(() => just(run.cancel()));
    observe(use(just(1), callback), {}, run);
    expect([callback.mock.calls.length, run.signals]).toEqual([1, []]);
  });

  it('reports what it throws after a cancel', () => {
    observe(use(Uni.createFrom().nothing(), throwing(oops))).cancel();
    expect(host.dropped).toEqual([[oops, 'clean-up']]);
  });

  itPassesFailureAndCancel({ [method]: (uni) => use(uni, () => just(null)) });
  itFailsWithWhatIsThrown({ [method]: (f) => use(just(1), f) });
  itKeepsBothFailures({ 'after a failure': (f) => use(failing(boom), f) });
});

describe('call', () => {
  it('holds the result until its work has ended', () => {
    const work = new ManualUni();
    const run = observe(
      just(1)
        .onTermination()
        .call(() => work.uni),
    );
    expect(run.signals).toEqual([]);
    work.complete(2);
    expect(run.item).toBe(1);
  });

  it('fails with both failures if its work fails too', () => {
    expect(
      observe(
        failing(boom)
          .onTermination()
          .call(() => failing(oops)),
      ).causes,
    ).toEqual([boom, oops]);
  });

  it('lets running work finish on cancel, and reports its failure', () => {
    const work = new ManualUni();
    const action = jest.fn((..._args) => work.uni);
    const run = observe(just(1).onTermination().call(action));
    run.cancel();
    expect([work.started, work.cancelled, action.mock.calls[0][3].signal.aborted]).toEqual([1, 0, false]);
    work.fail(oops);
    expect([run.signals, host.dropped]).toEqual([[], [[oops, 'clean-up']]]);
  });
});
