import { expectTypeOf } from 'expect-type';
import { Context, Multi, Uni } from 'mutiny-ts';
import type { Tuple } from 'mutiny-ts';
import { AssertSubscriber, spyOn, UniAssertSubscriber, verifyPublisher } from 'mutiny-ts/testing';

const numbers = Multi.createFrom().range(0, 3);
const one = Uni.createFrom().item(1);

const subscriber = numbers.subscribe().withSubscriber(AssertSubscriber.create<number>(3));
expectTypeOf(subscriber.getItems()).toEqualTypeOf<number[]>();
expectTypeOf(one.subscribe().withSubscriber(UniAssertSubscriber.create<number>()).getItem()).toEqualTypeOf<
  number | null
>();
// @ts-expect-error: the items are numbers.
subscriber.assertItems('0');
subscriber.assertFailedWith(RangeError, 'n');
AssertSubscriber.create(Context.empty(), 1);

// A plain array stands for a tuple.
Multi.zip()
  .streams(numbers, numbers)
  .asTuple()
  .subscribe()
  .withSubscriber(AssertSubscriber.create<Tuple<[number, number]>>(1))
  .assertItems([0, 0]);
one
  .and(one)
  .map((pair) => ({ pair }))
  .subscribe()
  .withSubscriber(UniAssertSubscriber.create<{ pair: Tuple<[number, number]> }>())
  .assertItem({ pair: [1, 1] });

// A spy stands in for its source.
expectTypeOf(spyOn(numbers)).toExtend<Multi<number>>();
expectTypeOf(Multi.merge().streams(spyOn(numbers), numbers)).toEqualTypeOf<Multi<number>>();
expectTypeOf(await spyOn(one)).toEqualTypeOf<number>();

await verifyPublisher((length) => Multi.createFrom().range(0, length), { skip: { '3.13': 'why' } });
// @ts-expect-error: there is no such rule.
await verifyPublisher(() => numbers, { skip: { '2.1': 'why' } });
