import { expectTypeOf } from 'expect-type';
import { BackOff, Context, Multi, TimeoutException, Uni } from 'mutiny-ts';
import type { RunHandle, Scope, UniLike } from 'mutiny-ts';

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
declare const number: Uni<number>;
declare const text: Uni<string>;
declare const maybe: Uni<string | null | undefined>;
declare const dog: Uni<Dog>;
declare const animal: Uni<Animal>;
declare const flag: boolean;

export function sourcesInferTheirItem() {
  const create = Uni.createFrom();
  expectTypeOf(create.item(1)).toEqualTypeOf<Uni<number>>();
  expectTypeOf(create.item(() => 'a')).toEqualTypeOf<Uni<string>>();
  expectTypeOf(create.nullItem()).toEqualTypeOf<Uni<null>>();
  expectTypeOf(create.voidItem()).toEqualTypeOf<Uni<void>>();
  expectTypeOf(create.failure(new Error())).toEqualTypeOf<Uni<never>>();
  expectTypeOf(create.promise(Promise.resolve(1))).toEqualTypeOf<Uni<number>>();
  expectTypeOf(create.promise(({ signal }) => fetch('/', { signal }))).toEqualTypeOf<Uni<Response>>();
  expectTypeOf(create.deferred(() => number)).toEqualTypeOf<Uni<number>>();
  expectTypeOf(create.deferred(async () => 1)).toEqualTypeOf<Uni<number>>();
  expectTypeOf(create.deferred(() => (flag ? number : create.failure('no')))).toEqualTypeOf<Uni<number>>();
  expectTypeOf(create.context((context) => create.item(context))).toEqualTypeOf<Uni<Context>>();
  expectTypeOf(create.multi(Multi.createFrom().range(0, 1))).toEqualTypeOf<Uni<number | null>>();
  expectTypeOf(create.publisher(Multi.createFrom().range(0, 1))).toEqualTypeOf<Uni<number | null>>();
  expectTypeOf(create.converter((n) => create.item([n]), 1)).toEqualTypeOf<Uni<number[]>>();
}

export function callbacksMayReturnUnisPromisesAndUnionsOfThem() {
  expectTypeOf(number.map((n) => n.toFixed())).toEqualTypeOf<Uni<string>>();
  expectTypeOf(number.map(async (n) => n)).toEqualTypeOf<Uni<Promise<number>>>();
  expectTypeOf(number.chain(() => text)).toEqualTypeOf<Uni<string>>();
  expectTypeOf(number.chain(async (n) => [n])).toEqualTypeOf<Uni<number[]>>();
  expectTypeOf(number.chain((n) => (n > 0 ? text : number))).toEqualTypeOf<Uni<string | number>>();
  expectTypeOf(number.chain((n) => (n > 0 ? text : Promise.resolve(n)))).toEqualTypeOf<Uni<string | number>>();
  expectTypeOf(number.chain((n) => (n > 0 ? text : Uni.createFrom().failure('no')))).toEqualTypeOf<Uni<string>>();
  expectTypeOf(number.chain((n) => (n > 0 ? text : Uni.createFrom().nullItem()))).toEqualTypeOf<Uni<string | null>>();
  expectTypeOf(number.chain((n) => Uni.createFrom().item({ n }))).toEqualTypeOf<Uni<{ n: number }>>();
  expectTypeOf(number.chain(() => Uni.createFrom().item(text))).toEqualTypeOf<Uni<Uni<string>>>();
  expectTypeOf(number.chain(async (_, scope) => scope)).toEqualTypeOf<Uni<Scope>>();
  expectTypeOf(number.call(() => text).eventually(() => text)).toEqualTypeOf<Uni<number>>();
  expectTypeOf(number.replaceWith(text)).toEqualTypeOf<Uni<string>>();
  expectTypeOf(number.replaceWith(() => 'a')).toEqualTypeOf<Uni<string>>();
  expectTypeOf(
    number
      .onItem()
      .ignore()
      .andSwitchTo(() => text),
  ).toEqualTypeOf<Uni<string>>();
  expectTypeOf(number.onItem().failWith((n) => n.toFixed())).toEqualTypeOf<Uni<never>>();
  expectTypeOf(number.onItemOrFailure().transform((n) => n)).toEqualTypeOf<Uni<number | null>>();
  expectTypeOf(
    number
      .ifNoItem()
      .after('1s')
      .recoverWithUni(() => text),
  ).toEqualTypeOf<Uni<number | string>>();
}

export function aUniBecomesAStream() {
  expectTypeOf(maybe.toMulti()).toEqualTypeOf<Multi<string>>();
  expectTypeOf(maybe.repeat().until((item) => item.length > 0)).toEqualTypeOf<Multi<string>>();
  expectTypeOf(number.onItem().transformToMulti((n) => [n])).toEqualTypeOf<Multi<number>>();
  expectTypeOf(
    number.onItem().transformToMulti(async function* (n) {
      yield n.toFixed();
    }),
  ).toEqualTypeOf<Multi<string>>();
  expectTypeOf(
    number
      .map((n) => (flag ? [n] : null))
      .onItem()
      .disjoint(),
  ).toEqualTypeOf<Multi<number>>();
}

export function nullIsNarrowed() {
  const present = maybe.onItem().ifNotNull();
  expectTypeOf(present.transform((item) => item.length)).toEqualTypeOf<Uni<number | null>>();
  expectTypeOf(present.transformToUni(async (item) => item.length)).toEqualTypeOf<Uni<number | null>>();
  expectTypeOf(present.transformToMulti((item) => [item])).toEqualTypeOf<Multi<string>>();
  expectTypeOf(present.invoke((item) => item.length)).toEqualTypeOf<typeof maybe>();

  const absent = maybe.onItem().ifNull();
  expectTypeOf(absent.fail()).toEqualTypeOf<Uni<string>>();
  expectTypeOf(absent.continueWith('none')).toEqualTypeOf<Uni<string>>();
  expectTypeOf(absent.continueWith(() => 0)).toEqualTypeOf<Uni<string | number>>();
  expectTypeOf(absent.switchTo(number)).toEqualTypeOf<Uni<string | number>>();
  expectTypeOf(absent.switchTo(async () => 0)).toEqualTypeOf<Uni<string | number>>();
  expectTypeOf(maybe.replaceIfNullWith('none')).toEqualTypeOf<Uni<string>>();
  expectTypeOf(maybe.onItem().castTo(Date)).toEqualTypeOf<Uni<Date | null | undefined>>();
  expectTypeOf(animal.onItem().castTo(HttpError)).toEqualTypeOf<Uni<HttpError>>();
}

export function failuresAreNarrowed() {
  number.onFailure().invoke((failure) => expectTypeOf(failure).toBeUnknown());
  number.onFailure(HttpError).invoke((failure) => expectTypeOf(failure).toEqualTypeOf<HttpError>());
  number.onFailure(TypeError).invoke((failure) => expectTypeOf(failure).toEqualTypeOf<TypeError>());
  number.onFailure(isCoded).invoke((failure) => expectTypeOf(failure).toEqualTypeOf<{ code: string }>());

  expectTypeOf(text.onFailure(HttpError).recoverWithItem(({ status }) => status)).toEqualTypeOf<Uni<string | number>>();
  expectTypeOf(text.onFailure(isCoded).recoverWithUni(async ({ code }) => code)).toEqualTypeOf<Uni<string>>();
  expectTypeOf(text.onFailure(TimeoutException).recoverWithNull()).toEqualTypeOf<Uni<string | null>>();
  expectTypeOf(
    number
      .map((n) => [n])
      .onFailure()
      .recoverWithItem([]),
  ).toExtend<Uni<number[]>>();

  const retry = text
    .onFailure(HttpError)
    .retry()
    .withBackOff(({ failure }) => failure.status)
    .onRetry(({ failure }) => failure.status);
  expectTypeOf(retry.withBackOff(BackOff.constant('1s')).whilst(({ status }) => status >= 500)).toEqualTypeOf<
    Uni<string>
  >();
  expectTypeOf(
    text
      .onFailure(HttpError)
      .retry()
      .when((all) => all.map(({ status }) => status)),
  ).toEqualTypeOf<Uni<string | null>>();
}

export async function awaitGivesTheItem() {
  expectTypeOf(await number).toEqualTypeOf<number>();
  expectTypeOf(await Promise.all([number, text])).toEqualTypeOf<[number, string]>();
  expectTypeOf(number).toExtend<PromiseLike<number>>();
  expectTypeOf(number.toPromise()).toEqualTypeOf<Promise<number>>();
  expectTypeOf(number.await().atMost('1s')).toEqualTypeOf<Promise<number>>();
  expectTypeOf(number.subscribe().with((n) => n.toFixed())).toEqualTypeOf<RunHandle>();
}

export function aUniIsCovariant() {
  dog satisfies Uni<Animal>;
  Uni.createFrom().failure('no') satisfies Uni<Dog>;
  // @ts-expect-error Not every animal is a dog.
  animal satisfies Uni<Dog>;
  // @ts-expect-error The item may be null.
  maybe satisfies Uni<string>;
  // @ts-expect-error A promise is no Uni.
  Promise.resolve(1) satisfies Uni<number>;
}

export function genericFunctionsNeedNoCasts() {
  const guarded = <T>(uni: Uni<T>): Uni<T> => uni.ifNoItem().after('1s').fail().onFailure().retry().atMost(3);
  const orElse = <T>(uni: Uni<T | null>, fallback: T): Uni<T> => uni.onItem().ifNull().continueWith(fallback);
  const andThen = <T, R>(uni: Uni<T>, next: (item: T) => Uni<R>): Uni<R> => uni.chain(next);
  const andAwait = <T, R>(uni: Uni<T>, next: (item: T) => Promise<R>): Uni<R> => uni.chain(next);
  const andEither = <T, R>(uni: Uni<T>, next: (item: T) => UniLike<R>): Uni<R> => uni.chain(next);
  const recovered = <T>(uni: Uni<T>, fallback: Uni<T>): Uni<T> => uni.onFailure().recoverWithUni(fallback);
  const recoveredLater = <T>(uni: Uni<T>, fallback: () => Promise<T>): Uni<T> =>
    uni.onFailure().recoverWithUni(fallback);
  const started = <T>(start: () => Promise<T>): Uni<T> => Uni.createFrom().promise(start);

  expectTypeOf(number.plug(guarded)).toEqualTypeOf<Uni<number>>();
  expectTypeOf(number.stage(guarded)).toEqualTypeOf<Uni<number>>();
  return [orElse, andThen, andAwait, andEither, recovered, recoveredLater, started];
}

export function misuseDoesNotCompile() {
  // @ts-expect-error A plain value needs map.
  number.chain((n) => n + 1);
  // @ts-expect-error A stream needs transformToMulti.
  number.chain(() => Multi.createFrom().items(1));
  // @ts-expect-error A synchronous action needs invoke.
  number.call(() => {});
  // @ts-expect-error A synchronous callback gets no scope.
  number.map((n: number, _scope: Scope) => n);
  // @ts-expect-error The item may be null.
  maybe.map((item) => item.length);
  // @ts-expect-error A failure is unknown until it is narrowed.
  number.onFailure().invoke((failure) => failure.message);
  // @ts-expect-error A filter cannot be asynchronous.
  number.onFailure(async () => true);
  // @ts-expect-error This is no duration.
  number.ifNoItem().after('5 sec');
  // @ts-expect-error The count goes to atMost.
  number.onFailure().retry(3);
  // @ts-expect-error A retry that does not say when to give up is no Uni yet.
  number.onFailure().retry().withBackOff(10) satisfies Uni<number>;
  // @ts-expect-error Only a stream has items to reset on.
  number.onFailure().retry().resetOnItem();
  // @ts-expect-error A number has no elements.
  number.onItem().disjoint();
  // @ts-expect-error The callbacks go to subscribe().with.
  number.subscribe(() => {});
  // @ts-expect-error A context is not a plain object.
  number.toPromise({ context: { user: 7 } });
  number.toPromise({ context: Context.from({ user: 7 }) });
}

{
  const number = Uni.createFrom().item(1);
  const text = Uni.createFrom().item('a');
  number.onFailure((failure) => (expectTypeOf(failure).toBeUnknown(), true));
  number.toMulti().onFailure((failure) => (expectTypeOf(failure).toBeUnknown(), true));
  expectTypeOf(Uni.combine().any().of([number])).toEqualTypeOf<Uni<number | null>>();
  const either = Uni.createFrom().deferred(({ context }) => (context.isEmpty() ? number : text));
  expectTypeOf(either).toEqualTypeOf<Uni<number | string>>();
}

// A supplier whose branches give different promises.
const eitherPromise = () => (Math.random() < 0.5 ? Promise.resolve(1) : Promise.resolve('a'));
expectTypeOf(Uni.createFrom().promise(eitherPromise)).toEqualTypeOf<Uni<number | string>>();
expectTypeOf(
  Uni.createFrom().promise(({ signal }) => (signal.aborted ? Promise.resolve(1) : Promise.resolve('a'))),
).toEqualTypeOf<Uni<number | string>>();
