// The engine of Uni. Other packages import it through this file.

export { subscribeToUni, toForeignUni, toPromise } from './edge.js';
export {
  andThen,
  chain,
  defer,
  failed,
  lazy,
  map,
  NEVER,
  NULL,
  peek,
  react,
  succeeded,
  supplied,
  UniNode,
  VOID,
  waitFor,
} from './node.js';
export type { Reaction } from './node.js';
export { ALL_COLLECTED, ALL_FAIL_FAST, ALL_WRAPPED, combine, FIRST_ITEM, FIRST_OUTCOME } from './operators/combine.js';
export type { Rule } from './operators/combine.js';
export { delayItem } from './operators/delay.js';
export { emitOn } from './operators/emit-on.js';
export { guarded, IS_OWN_GUARD, PROTECT, requireGuard } from './operators/guarded-by.js';
export { hedge } from './operators/hedge.js';
export { logged } from './operators/log.js';
export { expiryIn, memoize } from './operators/memoize.js';
export type { Expiry } from './operators/memoize.js';
export { named } from './operators/named.js';
export { onCancellation, releaseLateItem } from './operators/on-cancellation.js';
export { callOnFailure, handling, recover, recovery } from './operators/on-failure.js';
export { callOnItem, ifNotNull, ifNull } from './operators/on-item.js';
export { afterOutcome, asSettled, replaceOutcome } from './operators/on-outcome.js';
export { onSubscription } from './operators/on-subscription.js';
export { onTermination } from './operators/on-termination.js';
export { retry } from './operators/retry.js';
export { timeLimit, timeout } from './operators/timeout.js';
export type { TimeLimit } from './operators/timeout.js';
export type { ResultSink, UniSink, UniSource } from './protocol.js';
export { BackOff, maximumOf, toMaximum } from './retry/back-off.js';
export type { BackOffPolicy, BackOffState } from './retry/back-off.js';
export { RetryBudget } from './retry/budget.js';
export type { RetryBudgetOptions } from './retry/budget.js';
export { RetryPolicy } from './retry/policy.js';
export type { RetryEvent, RetryExtras } from './retry/policy.js';
export { parseRetryAfter } from './retry/retry-after.js';
export { RetryRounds } from './retry/rounds.js';
export { UniRun } from './run.js';
export { whenAborted } from './sources/aborted.js';
export { fromEmitter } from './sources/emitter.js';
export type { UniEmitter } from './sources/emitter.js';
export { withResource } from './sources/resource.js';
export { sleep } from './sources/sleep.js';
export { DelegatingIterator, steps } from './sources/steps.js';
export type { UniSubscriber } from './subscriber.js';
export { argumentToNode, asNode, settled, supplierToNode, toNode } from './to-node.js';
