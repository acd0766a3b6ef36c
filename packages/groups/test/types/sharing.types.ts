import { expectTypeOf } from 'expect-type';
import { DemandPauser, FixedDemandPacer, Multi } from 'mutiny-ts';
import type { GroupedMulti, Tuple2 } from 'mutiny-ts';

// Checked by the compiler, never run.

declare const numbers: Multi<number>;
declare const texts: Multi<string>;

export function aZipKeepsTheTypeOfEachMember() {
  const pairs = Multi.zip().streams(numbers, texts);
  expectTypeOf(pairs.asTuple()).toEqualTypeOf<Multi<Tuple2<number, string>>>();
  expectTypeOf(
    pairs
      .latestItems()
      .collectFailures()
      .using((n, text) => text.repeat(n)),
  ).toEqualTypeOf<Multi<string>>();
  expectTypeOf(
    Multi.zip()
      .streams([numbers, numbers])
      .using((row) => row),
  ).toEqualTypeOf<Multi<number[]>>();
  // @ts-expect-error There is no third member.
  pairs.using((n, text, third: boolean) => third);
}

export function groupsInferTheirKeysAndItems() {
  const group = texts.group();
  expectTypeOf(group.by((text) => text.length)).toEqualTypeOf<Multi<GroupedMulti<number, string>>>();
  expectTypeOf(
    group.by(
      (text) => text.length,
      (text) => [text],
    ),
  ).toEqualTypeOf<Multi<GroupedMulti<number, string[]>>>();
  expectTypeOf(group.by(Number).flatMap((inner) => inner)).toEqualTypeOf<Multi<string>>();
  expectTypeOf(group.intoLists().of(3, '1s')).toEqualTypeOf<Multi<string[]>>();
  expectTypeOf(group.intoMultis().every('1s')).toEqualTypeOf<Multi<Multi<string>>>();
}

export function aSplitKnowsItsKeys() {
  const split = numbers.split(['odd', 'even'], (n) => (n % 2 ? 'odd' : 'even'));
  expectTypeOf(split.get('odd')).toEqualTypeOf<Multi<number>>();
  // @ts-expect-error It is none of the keys.
  split.get('prime');
  // @ts-expect-error It gives none of the keys.
  numbers.split(['odd', 'even'], () => 'prime');
}

export function sharingAndDemandKeepTheItemType() {
  expectTypeOf([
    numbers.broadcast().withCancellationAfterLastSubscriberDeparture('1s').toAtLeast(2),
    numbers.cache().toHotStream().capDemandsTo(1),
    numbers
      .onOverflow()
      .invoke((lost) => lost.toFixed())
      .call(async (lost, { signal }) => signal.aborted || lost)
      .drop(),
    numbers.paceDemand().using(new FixedDemandPacer(1, '1s')),
    numbers.pauseDemand().bufferStrategy('drop').using(new DemandPauser()),
    Multi.createBy().replaying().upTo(1).ofMulti(numbers),
  ]).toEqualTypeOf<Multi<number>[]>();
  expectTypeOf(Multi.createBy().replaying().ofSeedAndMulti([0], texts)).toEqualTypeOf<Multi<number | string>>();
}

export function onlyFourFunctionsStartWithTheSubscription() {
  const ignore = () => {};
  numbers.subscribe().with((item) => expectTypeOf(item).toEqualTypeOf<number>(), ignore, ignore);
  numbers.subscribe().with(
    (subscription) => subscription.request(1),
    (item) => expectTypeOf(item).toEqualTypeOf<number>(),
    ignore,
    ignore,
  );
}
