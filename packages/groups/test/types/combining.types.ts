import { expectTypeOf } from 'expect-type';
import { Tuple2, Tuple3, Uni } from 'mutiny-ts';
import type { Scope, Tuple9 } from 'mutiny-ts';

// Checked by the compiler, never run.

declare const number: Uni<number>;
declare const text: Uni<string>;
declare const maybe: Uni<Date | null>;
declare const promise: Promise<boolean>;
declare const numbers: Uni<number>[];
declare const anything: unknown;

export async function membersGivenOneByOneKeepTheirTypes() {
  expectTypeOf(number.and(text)).toEqualTypeOf<Uni<Tuple2<number, string>>>();
  expectTypeOf(number.and().unis(text, promise).asTuple()).toEqualTypeOf<Uni<Tuple3<number, string, boolean>>>();
  expectTypeOf(
    await Uni.zip().unis(number, text, number, text, number, text, number, text, maybe).asTuple(),
  ).toEqualTypeOf<Tuple9<number, string, number, string, number, string, number, string, Date | null>>();

  const three = Uni.combine().all().unis(number, maybe, promise).collectFailures().usingConcurrencyOf(2);
  const [first, second, third] = await three.asTuple();
  expectTypeOf({ first, second, third }).toEqualTypeOf<{ first: number; second: Date | null; third: boolean }>();
  expectTypeOf(three.with((...items) => items)).toEqualTypeOf<Uni<[number, Date | null, boolean]>>();
  expectTypeOf(three.withUni(async (n) => n)).toEqualTypeOf<Uni<number>>();
  expectTypeOf(three.withUni(async (_a, _b, _c, scope) => scope)).toEqualTypeOf<Uni<Scope>>();
  expectTypeOf(three.discardItems()).toEqualTypeOf<Uni<void>>();
}

export function recordsKeepTheirNames() {
  expectTypeOf(Uni.zip().unis({ number, maybe, promise }).collectFailures().asRecord()).toEqualTypeOf<
    Uni<{ number: number; maybe: Date | null; promise: boolean }>
  >();
  const byName = Object.fromEntries(numbers.map((uni, i) => [`n${i}`, uni]));
  expectTypeOf(Uni.zip().unis(byName).asRecord()).toEqualTypeOf<Uni<Record<string, number>>>();
}

export function iterablesGiveLists() {
  expectTypeOf(Uni.zip().unis(numbers).asList()).toEqualTypeOf<Uni<number[]>>();
  expectTypeOf(
    Uni.zip()
      .unis(new Set(numbers))
      .with((items) => items),
  ).toEqualTypeOf<Uni<number[]>>();
  expectTypeOf(Uni.zip().unis([number, promise]).asList()).toEqualTypeOf<Uni<(number | boolean)[]>>();
  expectTypeOf(text.and().unis(numbers).asList()).toEqualTypeOf<Uni<(string | number)[]>>();
  expectTypeOf(Uni.join().all(numbers).andFailFast()).toEqualTypeOf<Uni<number[]>>();
  expectTypeOf(Uni.join().all(number, text).andCollectFailures()).toEqualTypeOf<Uni<(number | string)[]>>();
  expectTypeOf(Uni.join().builder().add(number).add(text).joinAll().andFailFast()).toEqualTypeOf<
    Uni<(number | string)[]>
  >();
}

export function racesGiveUnions() {
  expectTypeOf(number.or().unis(text, promise)).toEqualTypeOf<Uni<number | string | boolean>>();
  expectTypeOf(Uni.join().first(number, text).withItem()).toEqualTypeOf<Uni<number | string>>();
  expectTypeOf(Uni.combine().any().of(number, text)).toEqualTypeOf<Uni<number | string>>();
  expectTypeOf(
    Uni.combine()
      .any()
      .of(...numbers),
  ).toEqualTypeOf<Uni<number | null>>();
}

export function tuplesHaveATypeForEachPosition() {
  const tuple = Tuple3.of(1, 'a', new Date());
  expectTypeOf(tuple).toEqualTypeOf<Tuple3<number, string, Date>>();
  expectTypeOf(tuple.getItem2()).toEqualTypeOf<string>();
  expectTypeOf(tuple.nth(2)).toEqualTypeOf<Date>();
  expectTypeOf(tuple.nth(Math.random())).toEqualTypeOf<number | string | Date>();
  expectTypeOf(tuple.size()).toEqualTypeOf<3>();
  expectTypeOf(tuple.asList()).toEqualTypeOf<[number, string, Date]>();
  expectTypeOf(tuple.mapItem2((item) => item.length)).toEqualTypeOf<Tuple3<number, number, Date>>();
  tuple satisfies readonly [number, string, Date];
  tuple satisfies Tuple3<unknown, string | null, object>;
  if (anything instanceof Tuple2) expectTypeOf(anything.getItem2()).toBeUnknown();
}

export function genericFunctionsNeedNoCasts() {
  const both = <A, B>(a: Uni<A>, b: Uni<B>): Uni<Tuple2<A, B>> => a.and(b);
  const zipped = <A, B>(a: Uni<A>, b: Uni<B>): Uni<Tuple2<A, B>> => Uni.zip().unis(a, b).asTuple();
  const named = <A, B>(a: Uni<A>, b: Uni<B>): Uni<{ a: A; b: B }> => Uni.zip().unis({ a, b }).asRecord();
  const all = <T>(unis: Uni<T>[]): Uni<T[]> => Uni.join().all(unis).andFailFast();
  const allPromised = <T>(promises: Promise<T>[]): Uni<T[]> => Uni.zip().unis(promises).asList();
  const swapped = <A, B>([a, b]: Tuple2<A, B>): Tuple2<B, A> => Tuple2.of(b, a);
  return [both, zipped, named, all, allPromised, swapped];
}

export function misuseDoesNotCompile() {
  const pair = Tuple2.of(1, 'a');
  // @ts-expect-error A tuple is read-only.
  pair[0] = 2;
  // @ts-expect-error A pair has no third item.
  pair.getItem3();
  // @ts-expect-error A pair has two items.
  Tuple2.of(1, 2, 3);
  // @ts-expect-error A member must be a Uni or a promise.
  Uni.zip().unis(number, 2);
  // @ts-expect-error So must a member of a record.
  Uni.zip().unis({ number, two: 2 });
  // @ts-expect-error An iterable has no fixed length.
  Uni.zip().unis(numbers).asTuple();
  const add = (a: number, b: number) => a + b;
  // @ts-expect-error The second item is a string.
  Uni.zip().unis(number, text).with(add);
  // @ts-expect-error The members go to unis.
  Uni.zip(number, text);
  // @ts-expect-error More than one needs and().unis.
  number.and(text, maybe);
}

export function outcomesKeepTheirTypes() {
  expectTypeOf(Uni.zip().unis(number, text).asSettled()).toEqualTypeOf<
    Uni<[PromiseSettledResult<number>, PromiseSettledResult<string>]>
  >();
  expectTypeOf(Uni.zip().unis(numbers).asSettled()).toEqualTypeOf<Uni<PromiseSettledResult<number>[]>>();
  expectTypeOf(Uni.createFrom().optional(() => [1].at(0))).toEqualTypeOf<Uni<number | null>>();
}
