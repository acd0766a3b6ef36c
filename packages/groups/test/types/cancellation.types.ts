import { expectTypeOf } from 'expect-type';
import { Multi, Uni } from 'mutiny-ts';
import type { Cancellable, RunHandle, Scope } from 'mutiny-ts';

// Checked by the compiler, never run.

interface Client {
  query(): Promise<string>;
}
declare const connect: () => Promise<Client>;
declare const number: Uni<number>;
declare const list: Uni<number[]>;
declare const text: Uni<string>;
const create = Uni.createFrom();

export function resourcesFlowTheirTypes() {
  const row = create
    .resource(connect, (client) => client.query())
    .withFinalizer(
      (client, item, scope) =>
        expectTypeOf([client, item, scope] as const).toEqualTypeOf<readonly [Client, string, Scope]>(),
      (client) => expectTypeOf(client).toEqualTypeOf<Client>(),
      (client) => expectTypeOf(client).toEqualTypeOf<Client>(),
    );
  expectTypeOf(row).toEqualTypeOf<Uni<string>>();
  expectTypeOf(create.resource(number, (n) => create.item([n])).withDisposal()).toEqualTypeOf<Uni<number[]>>();
  expectTypeOf(
    create
      .resource(
        () => number,
        (n) => create.item(n),
      )
      .withDisposal(),
  ).toEqualTypeOf<Uni<number>>();
  expectTypeOf(
    create
      .resource(
        ({ signal }) => signal.aborted,
        async (b) => b,
      )
      .withDisposal(),
  ).toEqualTypeOf<Uni<boolean>>();
  // @ts-expect-error A promise cannot be acquired anew.
  create.resource(connect(), () => number);
  // @ts-expect-error `use` starts work.
  create.resource(connect, () => 1);
  number.onCancellation().releaseLateItem((item) => expectTypeOf(item).toEqualTypeOf<number>());
}

export function eachStepHasTheTypeOfItsUni() {
  const both = create.steps(function* (scope) {
    expectTypeOf(scope).toEqualTypeOf<Scope>();
    return { n: yield* number, s: yield* text };
  });
  expectTypeOf(both).toEqualTypeOf<Uni<{ n: number; s: string }>>();
  // @ts-expect-error An await could not be cancelled.
  create.steps(async function* () {});
  // @ts-expect-error A step is a Uni.
  create.steps(function* () {
    yield connect();
  });
}

export function aUniIsNoList() {
  expectTypeOf(list).not.toExtend<Iterable<unknown>>();
  expectTypeOf(Uni.join().all(list).andFailFast()).toEqualTypeOf<Uni<number[][]>>();
  expectTypeOf(Multi.merge().streams(list)).toEqualTypeOf<Multi<number[]>>();
  // @ts-expect-error It is one result.
  Multi.createFrom().iterable(list);
  // @ts-expect-error Nor is it one to other code.
  Promise.all(list);
}

export function aHandleHasATypeOfItsOwn() {
  const handle = Multi.createFrom()
    .items(1)
    .subscribe()
    .using({ graceful: true })
    .with(() => {});
  expectTypeOf(handle).toEqualTypeOf<RunHandle>();
  expectTypeOf(handle).toExtend<Cancellable>();
  expectTypeOf({ cancel() {}, [Symbol.dispose]() {} }).toExtend<Cancellable>();
}
