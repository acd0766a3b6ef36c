import { Context, Uni } from 'mutiny-ts';
import { itPassesFailureAndCancel } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { boom, failing, just, ManualUni, observe, oops, throwing } from '../support/uni-probes.js';

const host = useFakeHost();
const never = Uni.createFrom().nothing();

describe.each(['invoke', 'call'] as const)('%s', (method) => {
  it('runs once, after the source was cancelled', () => {
    const source = new ManualUni();
    const seen: number[] = [];
    const run = observe(source.uni.onCancellation()[method](() => just(seen.push(source.cancelled))));
    run.cancel();
    run.cancel();
    expect(seen).toEqual([1]);
  });

  it.each([
    ['an item', just(1)],
    ['a failure', failing(boom)],
  ])('does not run after %s', (_, uni) => {
    const callback = jest.fn();
    const rest = new ManualUni();
    const watched = uni.onCancellation()[method](callback);
    observe(watched.onItemOrFailure().call(() => rest.uni)).cancel();
    expect([rest.cancelled, callback.mock.calls]).toEqual([1, []]);
  });

  it('reports what it throws, and the clean-ups below it still run', () => {
    const below = jest.fn();
    observe(never.onCancellation()[method](throwing(oops)).onCancellation().invoke(below)).cancel();
    expect(host.dropped).toEqual([[oops, 'clean-up']]);
    expect(below).toHaveBeenCalledTimes(1);
  });

  itPassesFailureAndCancel({ [method]: (uni) => uni.onCancellation()[method](() => just(null)) });
});

it("call lets its work finish, with the subscription's context, and reports its failure", () => {
  const work = new ManualUni();
  const context = Context.empty();
  const action = jest.fn((_scope) => work.uni);
  observe(never.onCancellation().call(action), { context }).cancel();
  work.fail(oops);
  const [[scope]] = action.mock.calls;
  expect(scope.context).toBe(context);
  expect([scope.signal.aborted, host.dropped]).toEqual([false, [[oops, 'clean-up']]]);
});

describe('clean-ups run innermost first', () => {
  function orderOf(levels: number): number[] {
    const order: number[] = [];
    let uni: Uni<unknown> = never;
    for (let i = 0; i < levels; i++)
      uni = uni
        .onCancellation()
        .invoke(() => order.push(i))
        .or()
        .unis();
    observe(uni).cancel();
    return order;
  }

  it('through 20 nested combinations', () => {
    expect(orderOf(20)).toEqual([...Array(20).keys()]);
  });

  it('through 60 nested combinations', () => {
    expect(orderOf(60)).toEqual([...Array(60).keys()]);
  });

  it('and deeper than that, each still runs once before cancel() returns', () => {
    expect(orderOf(200).sort((a, b) => a - b)).toEqual([...Array(200).keys()]);
  });
});
