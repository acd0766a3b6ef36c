import { CircuitOpenException, RejectedExecutionException, Uni } from '@mutiny-ts/groups';
import type { Guard } from '@mutiny-ts/groups';
import { isTransient } from './is-transient.js';

/** Guards one attempt, so that only a transient failure counts against a breaker, however that was set up. */
export function behindGuards<T>(attempt: Uni<T>, guards: readonly Guard[]): Uni<T> {
  // A failure such as a 404 shows a service that works. So it passes the guards as an item, and is thrown below them.
  // prettier-ignore
  const outcome = attempt
    .map((item) => (): T => item)
    .onFailure((failure) => !isTransient(failure)).recoverWithItem((failure) => (): T => { throw failure; });
  const guarded = guards.length === 1 ? outcome.guardedBy(guards[0]) : withRefusalsAside(outcome, guards);
  return guarded.map((get) => get());
}

/**
 * A refusal by an inner guard says nothing about the service. It wins a race against the call, so the guards around it see a
 * cancel, which counts as nothing.
 */
function withRefusalsAside<T>(call: Uni<T>, guards: readonly Guard[]): Uni<T> {
  return Uni.createFrom().deferred(() => {
    let refuse: (failure: unknown) => void;
    const refused = Uni.createFrom().emitter<never>((emitter) => void (refuse = emitter.fail));
    const setAside = (refusal: unknown): Uni<never> => (refuse(refusal), Uni.createFrom().nothing());
    // prettier-ignore
    const guarded = guards.reduceRight(
      (inner, guard) => inner.guardedBy(guard)
        .onFailure(RejectedExecutionException).recoverWithUni(setAside)
        .onFailure(CircuitOpenException).recoverWithUni(setAside),
      call,
    );
    return Uni.combine().any().of(refused, guarded);
  });
}
