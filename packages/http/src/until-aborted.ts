import { Uni } from '@mutiny-ts/groups';

/** Fails `call` when `signal` aborts. */
export function untilAborted<T>(call: Uni<T>, signal: AbortSignal | undefined): Uni<T> {
  return signal ? Uni.combine().any().of(failsOnAbort(signal), call) : call;
}

/** Fails with the reason of `signal` when that aborts, and never gives an item. */
export function failsOnAbort(signal: AbortSignal): Uni<never> {
  return Uni.createFrom().emitter<never>((emitter) => {
    const waiting = Uni.createFrom()
      .nothing()
      .subscribe()
      .using({ signal })
      .with(() => {}, emitter.fail);
    emitter.onTermination(() => waiting.cancel());
  });
}
