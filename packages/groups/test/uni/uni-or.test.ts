import type { Uni } from 'mutiny-ts';
import { itFailsFast, itGivesTheFirstItem } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { just, observe } from '../support/uni-probes.js';

useFakeHost();

const races = {
  'unis(b, c)': (a: Uni<unknown>, ...others: Uni<unknown>[]) => a.or().unis(...others),
  'unis(iterable)': (a: Uni<unknown>, ...others: Uni<unknown>[]) => a.or().unis(others),
};

itGivesTheFirstItem(races);
itFailsFast(races);

it('with no others, gives the result of the Uni itself', () => {
  expect(observe(just(1).or().unis()).item).toBe(1);
});

it("clears the loser's timer", () => {
  const run = observe(just('slow').onItem().delayIt().by('1h').or().unis(just('fast')));
  expect([run.item, jest.getTimerCount()]).toEqual(['fast', 0]);
});
