import { BackOff, Multi } from 'mutiny-ts';
import type { Uni } from 'mutiny-ts';
import { boom, failing, just, observe } from '../support/uni-probes.js';
import { clock, useVirtualTime } from '../support/virtual-time.js';

useVirtualTime();

const eachSecond = BackOff.constant('1s');

describe.each<[string, (uni: Uni<unknown>) => any, (chain: any) => Uni<unknown>]>([
  ['a Uni', (uni) => uni, (uni) => uni],
  ['a Multi', (uni) => uni.toMulti(), (multi) => multi.toUni()],
])('within() for %s', (_, from, toUni) => {
  it.each<[string, number, (retry: any) => unknown]>([
    ['indefinitely()', 3, (retry) => retry.indefinitely()],
    ['atMost(9)', 3, (retry) => retry.atMost(9)],
    ['atMost(1)', 1, (retry) => retry.atMost(1)],
    ['whilst()', 3, (retry) => retry.whilst(() => true)],
    ['a shorter expireIn()', 2, (retry) => retry.expireIn('2s')],
  ])('with %s gives up after %i seconds, for each subscription', async (_, seconds, end) => {
    const chain = toUni(end(from(failing(boom)).onFailure().retry().withBackOff(eachSecond).within('3s')));
    for (let i = 0; i < 2; i++) {
      const run = observe(chain);
      await clock.advanceBy(seconds * 1_000 - 1);
      expect(run.signals).toEqual([]);
      await clock.advanceBy(1);
      expect([run.failure, clock.pendingTasks()]).toEqual([boom, 0]);
    }
  });

  it('refuses what is no duration', () => {
    expect(() => from(just(1)).onFailure().retry().within('soon')).toThrow('within(duration)');
  });
});

it('with resetOnItem(), within() counts from the first failure since the last item', async () => {
  const itemThenFailure = just(1).onItem().delayIt().by('1m').toMulti().onCompletion().failWith(boom);
  let attempts = 0;
  const source = Multi.createFrom().deferred(() => (++attempts <= 3 ? itemThenFailure : failing(boom).toMulti()));
  const run = observe(
    source.onFailure().retry().withBackOff(eachSecond).resetOnItem().within('2s').indefinitely().collect().asList(),
  );
  await clock.advanceBy('1h');
  expect([run.failure, attempts]).toEqual([boom, 5]);
});
