import { Uni } from 'mutiny-ts';
import { itFailsFast, itGivesTheFirstItem } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { manualUnis, observe } from '../support/uni-probes.js';

useFakeHost();

const races = {
  'of(a, b, c)': (...unis: Uni<unknown>[]) =>
    Uni.combine()
      .any()
      .of(...unis),
  'of(iterable)': (...unis: Uni<unknown>[]) => Uni.combine().any().of(unis),
};

itGivesTheFirstItem(races);
itFailsFast(races);

it.each(Object.entries(races))('%s gives null when there are no members', (_, race) => {
  expect(observe(race()).item).toBeNull();
});

it("keeps the winner when a loser's clean-up ends another loser", () => {
  const [a, b, c] = manualUnis(3);
  const run = observe(
    Uni.combine()
      .any()
      .of(
        a.uni.onCancellation().invoke(() => b.complete('loser')),
        b.uni,
        c.uni,
      ),
  );
  c.complete('winner');
  expect(run.item).toBe('winner');
});
