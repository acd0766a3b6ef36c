import { Context, Multi } from 'mutiny-ts';
import { rows, start, Timeline } from '../support/clean-ups.js';
import { settle, useFakeHost } from '../support/host.js';
import { boom, never } from '../support/values.js';

const host = useFakeHost();
const multi = Multi.createFrom();
let t: Timeline;
beforeEach(() => (t = new Timeline()));

async function* flushing(items: AsyncIterable<unknown>) {
  try {
    for await (const item of items) yield item;
    t.note('flushed')();
  } finally {
    await t.slow('finally', 10)();
  }
}

it.each([flushing, (items: Multi<unknown>) => flushing(items)])('runs anew for each attempt', async (operator) => {
  let attempts = 0;
  const flaky = multi.deferred(() => (++attempts < 2 ? multi.failure(boom) : [1, 2]));
  t.watch(flaky.plug(operator).onFailure().retry().atMost(3).collect().asList());
  expect(await t.finish()).toEqual(['10 finally', '10 flushed', '20 finally', '20 item [1,2]']);
});

it.each([flushing, (items: Multi<unknown>) => flushing(items.onFailure().retry().indefinitely())])(
  'passes a cancel to an input that is silent, and cleans up in order with no flush',
  async (operator) => {
    const source = multi.nothing().onCancellation().call(t.slow('source', 5));
    const run = start(source.plug(operator).onCancellation().invoke(t.note('outer')));
    await settle();
    run.cancel();
    expect([await t.finish(), host.dropped]).toEqual([['5 source', '15 finally', '15 outer'], []]);
  },
);

it('cleans up in order when it is left at a yield', async () => {
  t.watch(
    multi
      .iterable(rows(t.slow('source', 5)))
      .plug(flushing)
      .toUni(),
  );
  expect([await t.finish(), host.dropped]).toEqual([['5 source', '15 finally', '15 item 0'], []]);
});

it('cancels the source at once, and waits for nothing, while it is stuck in work of its own', async () => {
  const source = multi.items(1, 2).onCancellation().invoke(t.note('source'));
  const stuck = source.plug(async function* (items) {
    for await (const item of items) yield [item, await never()];
  });
  const run = start(stuck.onCancellation().invoke(t.note('outer')));
  await settle();
  run.cancel();
  expect(t.events).toEqual(['0 source', '0 outer']);
});

it("gives the source the subscription's context", async () => {
  const users = multi.context((context) => [context.get('user')]).plug(flushing);
  t.watch(users.toUni().toPromise({ context: Context.of('user', 7) }));
  expect(await t.finish()).toContain('10 item 7');
});

it('cancels an input that the generator left open', async () => {
  const source = multi.items(1, 2).onCancellation().invoke(t.note('source'));
  const head = source.plug(async function* (items) {
    yield (await items[Symbol.asyncIterator]().next()).value;
  });
  expect([await head.collect().asList(), t.events]).toEqual([[1], ['0 source']]);
});

it('fails the second subscriber of an operator that gives one generator every time', async () => {
  const generator = rows(() => {});
  const once = multi.empty().plug(() => generator);
  expect(await once.toUni()).toBe(0);
  await expect(once.toUni()).rejects.toThrow('can be read only once');
});

it('gives the operator of a group a group', async () => {
  async function* keys(group: any) {
    for await (const item of group) yield [group.key(), item];
  }
  const groups = multi
    .items(1)
    .group()
    .by(() => 'key');
  expect(await groups.flatMap((group) => group.plug(keys)).toUni()).toEqual(['key', 1]);
});

it('does not fail a read that is ahead of a generator which is left at a yield', async () => {
  const outcomes: unknown[] = [];
  const source = Multi.concat().streams([1], never()).onCancellation().invoke(t.note('source'));
  const ahead = source.plug(async function* (items) {
    const iterator = items[Symbol.asyncIterator]();
    try {
      const { value } = await iterator.next();
      iterator.next().then(
        ({ done }) => outcomes.push(done),
        (failure) => outcomes.push(failure),
      );
      yield value;
    } finally {
      await iterator.return!();
    }
  });
  expect([await ahead.toUni(), t.events, outcomes]).toEqual([1, ['0 source'], [true]]);
});

it('does not report the cancel to a subscriber of the input that has no failure handler', async () => {
  const run = start(
    multi.nothing().plug(async function* (items) {
      items.subscribe().with(() => {});
      yield await never();
    }),
  );
  await settle();
  run.cancel();
  expect(host.unhandled).toEqual([]);
});
