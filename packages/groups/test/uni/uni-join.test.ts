import { Uni } from 'mutiny-ts';
import { itCancelsEveryMember, itFailsFast, itGivesTheFirstItem, itWaitsForAll } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { boom, failing, just, ManualUni, manualUnis, observe, oops } from '../support/uni-probes.js';

useFakeHost();

type Unis = Uni<unknown>[];
const built = (unis: Unis) => unis.reduce((builder, uni) => builder.add(uni), Uni.join().builder<unknown>());

describe('all', () => {
  const failFast = {
    andFailFast: (...unis: Unis) =>
      Uni.join()
        .all(...unis)
        .andFailFast(),
    'andFailFast of an iterable': (...unis: Unis) => Uni.join().all(unis).andFailFast(),
    'builder().joinAll': (...unis: Unis) => built(unis).joinAll().andFailFast(),
  };
  const andCollectFailures = (...unis: Unis) => Uni.join().all(unis).andCollectFailures();

  itWaitsForAll(['a', 'b', 'c'], { ...failFast, andCollectFailures });
  itFailsFast(failFast);
  itCancelsEveryMember({ andCollectFailures });

  it('gives an empty list for no members', () => {
    expect(observe(andCollectFailures()).item).toEqual([]);
  });

  it('andCollectFailures waits for all, and wraps even a single failure', () => {
    const slow = new ManualUni();
    const run = observe(andCollectFailures(failing(boom), slow.uni));
    expect(run.signals).toEqual([]);
    slow.complete(1);
    expect(run.causes).toEqual([boom]);
  });

  it.each(['andFailFast', 'andCollectFailures'] as const)('usingConcurrencyOf limits %s', (end) => {
    const [a, b] = manualUnis(2);
    const run = observe(Uni.join().all(a.uni, b.uni).usingConcurrencyOf(1)[end]());
    expect(b.started).toBe(0);
    a.complete('a');
    b.complete('b');
    expect(run.item).toEqual(['a', 'b']);
  });
});

describe('first', () => {
  const firstOutcome = {
    toTerminate: (...unis: Unis) =>
      Uni.join()
        .first(...unis)
        .toTerminate(),
    'builder().joinFirst': (...unis: Unis) => built(unis).joinFirst().toTerminate(),
  };
  const withItem = (...unis: Unis) => Uni.join().first(unis).withItem();

  itGivesTheFirstItem({ ...firstOutcome, withItem });
  itFailsFast(firstOutcome);
  itCancelsEveryMember({ withItem });

  it('withItem skips failures, and wraps them if there is no item', () => {
    expect(observe(withItem(failing(boom), just(2))).item).toBe(2);
    expect(observe(withItem(failing(boom), failing(oops))).causes).toEqual([boom, oops]);
    expect(observe(withItem(failing(boom))).causes).toEqual([boom]);
  });

  it('withItem tries the members in turn with a concurrency of 1', () => {
    const [a, b, c] = manualUnis(3);
    const run = observe(Uni.join().first(a.uni, b.uni, c.uni).usingConcurrencyOf(1).withItem());
    expect(b.started).toBe(0);
    a.fail(boom);
    b.complete('b');
    expect([run.item, c.started]).toEqual(['b', 0]);
  });
});

it('builder().add leaves the builder that it came from as it was', () => {
  const base = Uni.join().builder().add(just(1));
  const lists = [base.add(just(2)), base.add(just(3)), base].map((each) => observe(each.joinAll().andFailFast()).item);
  expect(lists).toEqual([[1, 2], [1, 3], [1]]);
});
