import { expectTypeOf } from 'expect-type';
import { Gatherers, Multi } from 'mutiny-ts';
import type { ItemWithContext, Publisher, Scope, Uni } from 'mutiny-ts';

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

export function resourcesAndRepetitionsInferTheirItems() {
  const create = Multi.createFrom();
  const repeating = Multi.createBy().repeating();
  expectTypeOf(create.ticks().every('1s')).toEqualTypeOf<Multi<number>>();
  expectTypeOf(create.generator<number, string>(0, (n, { emit }) => (emit(`${n}`), n + 1))).toEqualTypeOf<
    Multi<string>
  >();
  expectTypeOf(
    create
      .resource(
        () => new Date(),
        (date) => [date.getTime()],
      )
      .withFinalizer((date) => date.getTime()),
  ).toEqualTypeOf<Multi<number>>();
  expectTypeOf(
    create
      .resourceFromUni(
        () => number,
        (n) => [n.toFixed()],
      )
      .withFinalizer((n) => n.toFixed()),
  ).toEqualTypeOf<Multi<string>>();
  expectTypeOf(
    create
      .resourceFromUni(
        async ({ signal }) => signal,
        (signal) => [signal.aborted],
      )
      .withFinalizer(String),
  ).toEqualTypeOf<Multi<boolean>>();
  expectTypeOf(create.converter((n: number) => create.item(n), 1)).toEqualTypeOf<Multi<number>>();
  expectTypeOf(repeating.uni(() => maybe).atMost(2)).toEqualTypeOf<Multi<string>>();
  expectTypeOf(
    repeating
      .uni(
        () => ({ n: 0 }),
        async (state) => state.n++,
      )
      .indefinitely(),
  ).toEqualTypeOf<Multi<number>>();
  expectTypeOf(
    repeating
      .supplier(
        () => ({ n: 0 }),
        (state) => state.n++,
      )
      .until((n) => n > 9),
  ).toEqualTypeOf<Multi<number>>();
  expectTypeOf(repeating.pages<string>((previous) => (previous === '' ? null : maybe))).toEqualTypeOf<Multi<string>>();
  expectTypeOf(repeating.pages((previous?: string) => (previous === '' ? null : maybe))).toEqualTypeOf<Multi<string>>();
  expectTypeOf(repeating.pages(() => maybe)).toEqualTypeOf<Multi<string>>();
}

export function statefulStepsInferTheirItems() {
  const onItem = texts.onItem();
  expectTypeOf(onItem.scan((a, b) => a + b)).toEqualTypeOf<Multi<string>>();
  expectTypeOf(onItem.scan(0, (sum, item) => sum + item.length)).toEqualTypeOf<Multi<number>>();
  expectTypeOf(onItem.gather(Gatherers.window(2))).toEqualTypeOf<Multi<string[]>>();
  expectTypeOf(onItem.gather(Gatherers.fold(0, (sum, item) => sum + item.length))).toEqualTypeOf<Multi<number>>();
  expectTypeOf(
    onItem
      .gather()
      .into(() => 0)
      .accumulate((sum, item) => sum + item.length)
      .extract((sum) => (sum > 9 ? [0, `${sum}`] : null))
      .finalize(() => null),
  ).toEqualTypeOf<Multi<string>>();
  expectTypeOf(onItem.transformToOptional((item) => item.at(0))).toEqualTypeOf<Multi<string>>();
  expectTypeOf(
    onItem
      .transform((item) => [item.length])
      .onItem()
      .disjoint(),
  ).toEqualTypeOf<Multi<number>>();
  expectTypeOf(onItem.transformToUni(() => number).mergeByKey((item) => item.length)).toEqualTypeOf<Multi<number>>();
  expectTypeOf(onItem.ignore()).toEqualTypeOf<Multi<never>>();
  expectTypeOf(gaps.onItem().castTo(Date)).toEqualTypeOf<Multi<Date | null>>();
  expectTypeOf(texts.attachContext()).toEqualTypeOf<Multi<ItemWithContext<string>>>();
  expectTypeOf(texts.withContext((multi) => multi.map(Number))).toEqualTypeOf<Multi<number>>();
  // @ts-expect-error A number has no elements.
  numbers.onItem().disjoint();
}

export function continuationsWidenTheItems() {
  expectTypeOf(numbers.onCompletion().continueWith(1, 2)).toEqualTypeOf<Multi<number>>();
  expectTypeOf(numbers.onCompletion().switchTo(() => texts)).toEqualTypeOf<Multi<number | string>>();
  expectTypeOf(numbers.onCompletion().ifEmpty().switchTo(maybe)).toEqualTypeOf<Multi<number | string>>();
  expectTypeOf(numbers.onSubscription().startWith(null)).toEqualTypeOf<Multi<number | null>>();
  expectTypeOf(numbers.ifNoItem().after(1).recoverWithMulti(texts)).toEqualTypeOf<Multi<number | string>>();
}

export function collectorsInferTheirResults() {
  const collect = texts.collect();
  const supplier = () => new Set<string>();
  expectTypeOf(collect.last()).toEqualTypeOf<Uni<string | null>>();
  expectTypeOf(collect.asMap(Number)).toEqualTypeOf<Uni<Map<number, string>>>();
  expectTypeOf(
    collect.asMap(
      Number,
      (item) => item.length,
      (a, b) => a + b,
    ),
  ).toEqualTypeOf<Uni<Map<number, number>>>();
  expectTypeOf(collect.asMultiMap(Number, Boolean)).toEqualTypeOf<Uni<Map<number, boolean[]>>>();
  expectTypeOf(collect.with({ supplier, accumulator: (set, item) => set.add(item) })).toEqualTypeOf<Uni<Set<string>>>();
  expectTypeOf(collect.with({ supplier, accumulator() {}, finisher: (set) => set.size })).toEqualTypeOf<Uni<number>>();
  expectTypeOf(animals.collect().where(isDog).asList()).toEqualTypeOf<Uni<Dog[]>>();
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
