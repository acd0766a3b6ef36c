import { expectTypeOf } from 'expect-type';
import { Multi } from 'mutiny-ts';
import type { Publisher, Scope, Uni } from 'mutiny-ts';

// Checked by the compiler, never run.

interface Animal {
  name: string;
}
interface Dog extends Animal {
  bark(): void;
}
declare class HttpError extends Error {
  constructor(status: number);
  status: number;
}
declare function isCoded(failure: unknown): failure is { code: string };
declare function isDog(animal: Animal): animal is Dog;
declare const numbers: Multi<number>;
declare const texts: Multi<string>;
declare const gaps: Multi<string | null>;
declare const dogs: Multi<Dog>;
declare const animals: Multi<Animal>;
declare const number: Uni<number>;
declare const maybe: Uni<string | null>;
declare const publisher: Publisher<Date>;
declare const web: ReadableStream<Date>;
declare const pages: AsyncGenerator<Date, string>;

export function sourcesInferTheirItems() {
  const create = Multi.createFrom();
  expectTypeOf(create.items(1, 2)).toEqualTypeOf<Multi<number>>();
  expectTypeOf(create.items(1, 'a')).toEqualTypeOf<Multi<number | string>>();
  expectTypeOf(create.item(() => 1)).toEqualTypeOf<Multi<number>>();
  expectTypeOf(create.optional(() => new Map<string, Date>().get('a'))).toEqualTypeOf<Multi<Date>>();
  expectTypeOf(create.iterable(new Map([['a', 1]]))).toEqualTypeOf<Multi<[string, number]>>();
  expectTypeOf(create.iterable(pages)).toEqualTypeOf<Multi<Date>>();
  expectTypeOf(create.iterable(web)).toEqualTypeOf<Multi<Date>>();
  expectTypeOf(
    create.iterable(async function* ({ signal }) {
      yield signal.aborted;
    }),
  ).toEqualTypeOf<Multi<boolean>>();
  expectTypeOf(create.uni(maybe)).toEqualTypeOf<Multi<string>>();
  expectTypeOf(create.promise(() => maybe.toPromise())).toEqualTypeOf<Multi<string>>();
  expectTypeOf(create.publisher(publisher)).toEqualTypeOf<Multi<Date>>();
  expectTypeOf(create.deferred(() => [1])).toEqualTypeOf<Multi<number>>();
  expectTypeOf(create.empty()).toEqualTypeOf<Multi<never>>();
}

export function callbacksMayReturnAnyKindOfStream() {
  expectTypeOf(numbers.flatMap(() => gaps)).toEqualTypeOf<Multi<string | null>>();
  expectTypeOf(numbers.flatMap(() => maybe)).toEqualTypeOf<Multi<string>>();
  expectTypeOf(numbers.flatMap(async (n) => (n > 0 ? n : null))).toEqualTypeOf<Multi<number>>();
  expectTypeOf(numbers.flatMap(async (n) => [n])).toEqualTypeOf<Multi<number[]>>();
  expectTypeOf(numbers.flatMap((n) => [n, null])).toEqualTypeOf<Multi<number | null>>();
  expectTypeOf(numbers.flatMap((n) => new Set([n]))).toEqualTypeOf<Multi<number>>();
  expectTypeOf(
    numbers.concatMap(function* (n) {
      yield n;
    }),
  ).toEqualTypeOf<Multi<number>>();
  expectTypeOf(numbers.concatMap(() => pages)).toEqualTypeOf<Multi<Date>>();
  expectTypeOf(numbers.concatMap(() => web)).toEqualTypeOf<Multi<Date>>();
  expectTypeOf(numbers.concatMap(() => publisher)).toEqualTypeOf<Multi<Date>>();
  expectTypeOf(numbers.concatMap((n) => (n > 0 ? texts : [n]))).toEqualTypeOf<Multi<string | number>>();
  expectTypeOf(numbers.concatMap((n) => (n > 0 ? texts : []))).toEqualTypeOf<Multi<string>>();
  expectTypeOf(numbers.concatMap((n) => (n > 0 ? texts : Multi.createFrom().empty()))).toEqualTypeOf<Multi<string>>();
  expectTypeOf(numbers.concatMap((_, scope) => [scope])).toEqualTypeOf<Multi<Scope>>();

  const onItem = numbers.onItem();
  expectTypeOf(onItem.transformToUni((n) => (n > 0 ? maybe : number)).merge(8)).toEqualTypeOf<Multi<string | number>>();
  expectTypeOf(onItem.transformToUniAndConcatenate(async (n) => n.toFixed())).toEqualTypeOf<Multi<string>>();
  expectTypeOf(
    onItem
      .transformToMulti(() => texts)
      .collectFailures()
      .concatenate(),
  ).toEqualTypeOf<Multi<string>>();
  expectTypeOf(onItem.transformToIterable((n) => [n.toFixed()])).toEqualTypeOf<Multi<string>>();
}

export function streamsCombineToUnions() {
  expectTypeOf(Multi.merge().streams(numbers, texts, pages)).toEqualTypeOf<Multi<number | string | Date>>();
  expectTypeOf(Multi.merge().streams([numbers, texts])).toEqualTypeOf<Multi<number | string>>();
  expectTypeOf(Multi.concat().streams([1], maybe)).toEqualTypeOf<Multi<number | string>>();
  expectTypeOf(Multi.concat().streams(numbers)).toEqualTypeOf<Multi<number>>();
}

export function guardsNarrowItemsAndFailures() {
  expectTypeOf(animals.filter(isDog)).toEqualTypeOf<Multi<Dog>>();
  expectTypeOf(animals.select().where(isDog, 3)).toEqualTypeOf<Multi<Dog>>();
  expectTypeOf(gaps.filter((item) => item !== null)).toEqualTypeOf<Multi<string>>();
  numbers.onFailure().invoke((failure) => expectTypeOf(failure).toBeUnknown());
  expectTypeOf(texts.onFailure(HttpError).recoverWithItem(({ status }) => status)).toEqualTypeOf<
    Multi<string | number>
  >();
  expectTypeOf(numbers.onFailure(isCoded).recoverWithMulti(({ code }) => [code])).toEqualTypeOf<
    Multi<number | string>
  >();
  expectTypeOf(
    texts
      .onFailure(HttpError)
      .retry()
      .resetOnItem()
      .whilst(({ status }) => status > 499),
  ).toEqualTypeOf<Multi<string>>();
  expectTypeOf(
    texts
      .onFailure()
      .retry()
      .when((failures) => failures),
  ).toEqualTypeOf<Multi<string>>();
}

export async function consumersGetTheItems() {
  for await (const item of gaps) expectTypeOf(item).toEqualTypeOf<string | null>();
  expectTypeOf(await numbers.collect().asList()).toEqualTypeOf<number[]>();
  expectTypeOf(numbers.collect().reduce((a, b) => a + b)).toEqualTypeOf<Uni<number | null>>();
  expectTypeOf(texts.collect().reduce(0, (sum, item) => sum + item.length)).toEqualTypeOf<Uni<number>>();
  expectTypeOf(
    texts.collect().reduce(
      () => new Set<string>(),
      (set, item) => set.add(item),
    ),
  ).toEqualTypeOf<Uni<Set<string>>>();
  expectTypeOf(numbers.toUni()).toEqualTypeOf<Uni<number | null>>();
  expectTypeOf(numbers.forEach((n) => n.toFixed())).toEqualTypeOf<Promise<void>>();
}

export function aMultiIsCovariant() {
  dogs satisfies Multi<Animal>;
  dogs satisfies AsyncIterable<Animal>;
  dogs satisfies Publisher<Animal>;
  // @ts-expect-error Not every animal is a dog.
  animals satisfies Multi<Dog>;
  // @ts-expect-error A Uni is no Multi.
  number satisfies Multi<number>;
}

export function genericFunctionsNeedNoCasts() {
  const firstThree = <T>(multi: Multi<T>): Multi<T> => multi.select().first(3);
  const joined = <T>(a: Multi<T>, b: Multi<T>): Multi<T> => Multi.concat().streams(a, b);
  const flattened = <T>(multi: Multi<Multi<T>>): Multi<T> => multi.flatMap((inner) => inner);
  const unbatched = <T>(multi: Multi<T[]>): Multi<T> => multi.concatMap((batch) => batch);
  const generated = <T, R>(multi: Multi<T>, f: (item: T) => AsyncIterable<R>): Multi<R> => multi.concatMap(f);
  const fetched = <T, R>(multi: Multi<T>, f: (item: T) => Uni<R>): Multi<R> =>
    multi.onItem().transformToUni(f).merge(4);
  const awaited = <T, R>(multi: Multi<T>, f: (item: T) => Promise<R>): Multi<R> =>
    multi.onItem().transformToUni(f).merge(4);

  expectTypeOf(numbers.plug(firstThree)).toEqualTypeOf<Multi<number>>();
  return [joined, flattened, unbatched, generated, fetched, awaited];
}

export function misuseDoesNotCompile() {
  // @ts-expect-error A plain value needs map.
  numbers.flatMap((n) => n + 1);
  // @ts-expect-error A string is not taken for a stream of characters.
  numbers.flatMap((n) => n.toFixed());
  // @ts-expect-error Nor is it as a source.
  Multi.createFrom().iterable('abc');
  // @ts-expect-error A stream needs transformToMulti.
  numbers.onItem().transformToUni(() => texts);
  // @ts-expect-error It is no Multi until it is merged or concatenated.
  numbers.onItem().transformToUni(() => number) satisfies Multi<number>;
  // @ts-expect-error A filter cannot be asynchronous.
  numbers.filter(async () => true);
  // @ts-expect-error This is no duration.
  numbers.select().first('5 sec');
  // @ts-expect-error The streams go to streams.
  Multi.merge(numbers, texts);
}
