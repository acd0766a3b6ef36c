/**
 * `Uni`, `Multi`, their groups, and what they take: guards, publishers, tuples and errors.
 *
 * @module mutiny-ts
 */

export { GroupedMulti, Multi, Uni } from './uni-and-multi.js';

export { UniAndGroup } from './uni/uni-and-group.js';
export { UniAndGroupIterable } from './uni/uni-and-group-iterable.js';
export { UniAndGroupN } from './uni/uni-and-group-n.js';
export { UniAndGroupRecord } from './uni/uni-and-group-record.js';
export { UniAny } from './uni/uni-any.js';
export { UniAwait } from './uni/uni-await.js';
export { UniCombine } from './uni/uni-combine.js';
export { UniConvert } from './uni/uni-convert.js';
export { UniCreate } from './uni/uni-create.js';
export { UniIfNoItem } from './uni/uni-if-no-item.js';
export { UniJoin } from './uni/uni-join.js';
export { UniJoinAll } from './uni/uni-join-all.js';
export { UniJoinBuilder } from './uni/uni-join-builder.js';
export { UniJoinFirst } from './uni/uni-join-first.js';
export { UniMemoize } from './uni/uni-memoize.js';
export { UniOnCancel } from './uni/uni-on-cancel.js';
export { UniOnFailure } from './uni/uni-on-failure.js';
export { UniOnItem } from './uni/uni-on-item.js';
export { UniOnItemDelay } from './uni/uni-on-item-delay.js';
export { UniOnItemIgnore } from './uni/uni-on-item-ignore.js';
export { UniOnItemOrFailure } from './uni/uni-on-item-or-failure.js';
export { UniOnNotNull } from './uni/uni-on-not-null.js';
export { UniOnNull } from './uni/uni-on-null.js';
export { UniOnSubscribe } from './uni/uni-on-subscribe.js';
export { UniOnTerminate } from './uni/uni-on-terminate.js';
export { UniOnTimeout } from './uni/uni-on-timeout.js';
export { UniOr } from './uni/uni-or.js';
export { UniRepeat } from './uni/uni-repeat.js';
export { UniResource } from './uni/uni-resource.js';
export { UniRetry } from './uni/uni-retry.js';
export { UniSubscribe } from './uni/uni-subscribe.js';
export { UniZip } from './uni/uni-zip.js';

export { MultiBroadcast } from './multi/multi-broadcast.js';
export { MultiCollect } from './multi/multi-collect.js';
export { MultiConcat } from './multi/multi-concat.js';
export { MultiConvert } from './multi/multi-convert.js';
export { MultiCreateBy } from './multi/multi-create-by.js';
export { MultiCreate } from './multi/multi-create.js';
export { MultiDemandPacing } from './multi/multi-demand-pacing.js';
export { MultiDemandPausing } from './multi/multi-demand-pausing.js';
export { MultiFlatten } from './multi/multi-flatten.js';
export { MultiGroupIntoLists } from './multi/multi-group-into-lists.js';
export { MultiGroupIntoMultis } from './multi/multi-group-into-multis.js';
export { MultiGroup } from './multi/multi-group.js';
export { MultiIfEmpty } from './multi/multi-if-empty.js';
export { MultiIfNoItem } from './multi/multi-if-no-item.js';
export { MultiItemCombination } from './multi/multi-item-combination.js';
export { MultiItemCombineIterable } from './multi/multi-item-combine-iterable.js';
export { MultiItemCombineN } from './multi/multi-item-combine-n.js';
export { MultiMerge } from './multi/multi-merge.js';
export { MultiOnCancel } from './multi/multi-on-cancel.js';
export { MultiOnCompletion } from './multi/multi-on-completion.js';
export { MultiOnFailure } from './multi/multi-on-failure.js';
export { MultiOnItemGather } from './multi/multi-on-item-gather.js';
export { MultiOnItemTimeout } from './multi/multi-on-item-timeout.js';
export { MultiOnItem } from './multi/multi-on-item.js';
export { MultiOnRequest } from './multi/multi-on-request.js';
export { MultiOnSubscribe } from './multi/multi-on-subscribe.js';
export { MultiOnTerminate } from './multi/multi-on-terminate.js';
export { MultiOverflow } from './multi/multi-overflow.js';
export { MultiRepetition } from './multi/multi-repetition.js';
export { MultiReplay } from './multi/multi-replay.js';
export { MultiResource } from './multi/multi-resource.js';
export { MultiRetry } from './multi/multi-retry.js';
export { MultiSelect } from './multi/multi-select.js';
export { MultiSkip } from './multi/multi-skip.js';
export { MultiSplitter } from './multi/multi-splitter.js';
export { MultiSubscribe } from './multi/multi-subscribe.js';
export { MultiTimePulse } from './multi/multi-time-pulse.js';

export { lines } from './lines.js';
export { Context } from '@mutiny-ts/core/base/context/context.js';
export { Infrastructure } from '@mutiny-ts/core/base/infrastructure.js';
export { FixedDemandPacer } from '@mutiny-ts/core/multi/demand/pacer.js';
export { DemandPauser } from '@mutiny-ts/core/multi/demand/pauser.js';
export { Gatherers } from '@mutiny-ts/core/multi/operators/gatherers.js';
export { BroadcastProcessor } from '@mutiny-ts/core/publishers/broadcast-processor.js';
export { BufferedEmittingPublisher } from '@mutiny-ts/core/publishers/buffered-emitting-publisher.js';
export { EmittingPublisher } from '@mutiny-ts/core/publishers/emitting-publisher.js';
export { OriginThreadPublisher } from '@mutiny-ts/core/publishers/origin-thread-publisher.js';
export { SubmissionPublisher } from '@mutiny-ts/core/publishers/submission-publisher.js';
export { UnicastProcessor } from '@mutiny-ts/core/publishers/unicast-processor.js';
export { Bulkhead } from '@mutiny-ts/core/guards/bulkhead.js';
export { CircuitBreaker } from '@mutiny-ts/core/guards/circuit-breaker.js';
export { RateLimiter } from '@mutiny-ts/core/guards/rate-limiter.js';
export { RetryBudget } from '@mutiny-ts/core/uni/retry/budget.js';
export { parseRetryAfter } from '@mutiny-ts/core/uni/retry/retry-after.js';
export { BackOff } from '@mutiny-ts/core/uni/retry/back-off.js';
export { Schedulers } from '@mutiny-ts/core/base/time/schedulers.js';
export { Tuple2, Tuple3, Tuple4, Tuple5, Tuple6, Tuple7, Tuple8, Tuple9 } from '@mutiny-ts/tuples';

export { BackPressureFailure } from '@mutiny-ts/core/base/errors/back-pressure-failure.js';
export { CircuitOpenException } from '@mutiny-ts/core/base/errors/circuit-open-exception.js';
export { CompositeException } from '@mutiny-ts/core/base/errors/composite-exception.js';
export { IllegalStateException } from '@mutiny-ts/core/base/errors/illegal-state-exception.js';
export { NoSuchElementException } from '@mutiny-ts/core/base/errors/no-such-element-exception.js';
export { RejectedExecutionException } from '@mutiny-ts/core/base/errors/rejected-execution-exception.js';
export { TimeoutException } from '@mutiny-ts/core/base/errors/timeout-exception.js';

export type { ClassOf } from '@mutiny-ts/core/base/checks/failure-filter.js';
export type { RunOptions } from '@mutiny-ts/core/base/context/run-options.js';
export type { Scope } from '@mutiny-ts/core/base/cancellation/scope.js';
export type { DroppedFailureKind, OperatorLogger } from '@mutiny-ts/core/base/settings.js';
export type { DemandPacer, DemandRequest } from '@mutiny-ts/core/multi/demand/pacer.js';
export type { PauseStrategy } from '@mutiny-ts/core/multi/demand/pause.js';
export type { Extraction, Gatherer } from '@mutiny-ts/core/multi/operators/gather.js';
export type { InteropObservable, Observer } from '@mutiny-ts/core/multi/consumers/to-observable.js';
export type { EventEmitterLike, EventOptions, EventTargetLike } from '@mutiny-ts/core/multi/sources/events.js';
export type { GeneratorEmitter } from '@mutiny-ts/core/multi/sources/generator.js';
export type { MultiEmitter } from '@mutiny-ts/core/multi/sources/emitter.js';
export type { ObservableLike } from '@mutiny-ts/core/multi/sources/observable.js';
export type { Cancellable, RunHandle } from '@mutiny-ts/core/base/cancellation/cancellable.js';
export type { Subscription } from '@mutiny-ts/core/multi/protocol.js';
export type {
  OpenPublisher,
  Publisher,
  ReactiveStreamsSubscriber,
  Subscriber,
} from '@mutiny-ts/core/multi/subscriber.js';
export type { UniSubscriber } from '@mutiny-ts/core/uni/subscriber.js';
export type { BufferOptions } from '@mutiny-ts/core/publishers/buffered-emitting-publisher.js';
export type { SubmissionOptions } from '@mutiny-ts/core/publishers/submission-publisher.js';
export type { BulkheadOptions } from '@mutiny-ts/core/guards/bulkhead.js';
export type { CircuitBreakerOptions, CircuitState } from '@mutiny-ts/core/guards/circuit-breaker.js';
export type { Guard } from '@mutiny-ts/core/guards/guard.js';
export type { RateLimiterOptions } from '@mutiny-ts/core/guards/rate-limiter.js';
export type { RetryBudgetOptions } from '@mutiny-ts/core/uni/retry/budget.js';
export type { BackOffPolicy, BackOffState } from '@mutiny-ts/core/uni/retry/back-off.js';
export type { RetryEvent } from '@mutiny-ts/core/uni/retry/policy.js';
export type { Duration, TemporalDuration } from '@mutiny-ts/core/base/time/duration.js';
export type { ScheduledTask, Scheduler } from '@mutiny-ts/core/base/time/scheduler.js';
export type { UniEmitter } from '@mutiny-ts/core/uni/sources/emitter.js';
export type { Tuple } from '@mutiny-ts/tuples';
export type { Converter } from './converter.js';
export type { ItemWithContext } from './item-with-context.js';
export type { LinesOptions } from './lines.js';
export type { Collector } from './multi/multi-collect.js';
export type { GatherAccumulateStep, GatherExtractStep, GatherFinalizeStep } from './multi/multi-on-item-gather.js';
export type {
  ElementOf,
  ElementsOf,
  FailureOr,
  ItemOf,
  ItemsOf,
  ReadableStreamLike,
  StreamLike,
  UniIterator,
  UniLike,
} from './types.js';
