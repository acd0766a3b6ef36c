import { Multi, Uni } from 'mutiny-ts';
import { AssertSubscriber, spyOn } from 'mutiny-ts/testing';
import type { Spy } from 'mutiny-ts/testing';

const counts = (spy: Spy) => [spy.subscriptionCount(), spy.cancellationCount(), spy.activeCount()];

it('is a Multi that reports subscriptions, requests and cancels', () => {
  const spy = spyOn(Multi.createFrom().range(0, 9));
  expect(spy).toBeInstanceOf(Multi);
  expect(counts(spy)).toEqual([0, 0, 0]);
  const subscriber = spy.subscribe().withSubscriber(AssertSubscriber.create(2)).request(1).assertItems(0, 1, 2);
  expect(counts(spy)).toEqual([1, 0, 1]);
  subscriber.cancel().cancel().request(4);
  expect([counts(spy), spy.requests()]).toEqual([
    [1, 1, 0],
    [2, 1],
  ]);
});

it('does not count the end of a Multi as a cancel', () => {
  const spy = spyOn(Multi.createFrom().items(1));
  spy.subscribe().withSubscriber(AssertSubscriber.create(1)).assertCompleted().cancel();
  expect(counts(spy)).toEqual([1, 0, 0]);
});

it('counts each attempt of a retry', async () => {
  const uni = spyOn(Uni.createFrom().failure(new Error('down')));
  const multi = spyOn(Multi.createFrom().failure(new Error('down')));
  await expect(uni.onFailure().retry().atMost(2).toPromise()).rejects.toThrow('down');
  await expect(multi.onFailure().retry().atMost(1).toUni().toPromise()).rejects.toThrow('down');
  expect([counts(uni), counts(multi)]).toEqual([
    [3, 0, 0],
    [2, 0, 0],
  ]);
});

it('is a Uni that shows the loser of a race being cancelled', async () => {
  const loser = spyOn(Uni.createFrom().nothing());
  const winner = spyOn(Uni.createFrom().promise(async () => 1));
  expect(winner).toBeInstanceOf(Uni);
  expect(await Uni.combine().any().of(loser, winner)).toBe(1);
  expect([counts(loser), counts(winner)]).toEqual([
    [1, 1, 0],
    [1, 0, 0],
  ]);
});

it('refuses anything else with advice', () => {
  expect(() => spyOn([1] as any)).toThrow('spyOn(source): source must be a Uni or a Multi; got [1]. Wrap it');
});

test('a spy counts items, failures and completions', async () => {
  const spies = [spyOn(Multi.createFrom().items(1, 2)), spyOn(Multi.createFrom().failure(new Error('down')))];
  const results = [spyOn(Uni.createFrom().item(1)), spyOn(Uni.createFrom().failure(new Error('down')))];
  await Promise.allSettled([...spies.map((spy) => spy.collect().asList()), ...results]);
  const counts = [...spies, ...results].map((spy) => [spy.itemCount(), spy.failureCount(), spy.completionCount()]);
  expect(counts.map(String)).toEqual(['2,0,1', '0,1,0', '1,0,1', '0,1,0']);
});
