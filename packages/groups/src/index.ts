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
export { Context, Infrastructure, Schedulers } from '@mutiny-ts/core/base';
export { DemandPauser, FixedDemandPacer, Gatherers } from '@mutiny-ts/core/multi';
export {
  BroadcastProcessor,
  BufferedEmittingPublisher,
  EmittingPublisher,
  OriginThreadPublisher,
  SubmissionPublisher,
  UnicastProcessor,
} from './hot-publishers.js';
export { Bulkhead, CircuitBreaker, GuardPerKey, RateLimiter } from '@mutiny-ts/guards';
export { BackOff, RetryBudget, parseRetryAfter } from '@mutiny-ts/core/uni';
export { Tuple2, Tuple3, Tuple4, Tuple5, Tuple6, Tuple7, Tuple8, Tuple9 } from '@mutiny-ts/tuples';

export {
  BackPressureFailure,
  CircuitOpenException,
  CompositeException,
  IllegalStateException,
  NoSuchElementException,
  RejectedExecutionException,
  TimeoutException,
} from '@mutiny-ts/core/base';

export type {
  Cancellable,
  ClassOf,
  DroppedFailureKind,
  Duration,
  OperatorLogger,
  RunHandle,
  RunOptions,
  ScheduledTask,
  Scheduler,
  Scope,
  TemporalDuration,
} from '@mutiny-ts/core/base';
export type {
  DemandPacer,
  DemandRequest,
  EmitterStrategy,
  EventEmitterLike,
  EventOptions,
  EventTargetLike,
  Extraction,
  Gatherer,
  GathererAccumulateStep,
  GathererBuilder,
  GathererExtractStep,
  GathererFinalizeStep,
  GeneratorEmitter,
  InteropObservable,
  MultiEmitter,
  ObservableLike,
  ObservableSource,
  Observer,
  OpenPublisher,
  PauseStrategy,
  Publisher,
  ReactiveStreamsSubscriber,
  Subscriber,
  Subscription,
} from '@mutiny-ts/core/multi';
export type {
  BackOffPolicy,
  BackOffState,
  RetryBudgetOptions,
  RetryEvent,
  UniEmitter,
  UniSubscriber,
} from '@mutiny-ts/core/uni';
export type { BufferOptions, SubmissionOptions } from '@mutiny-ts/publishers';
export type {
  BulkheadOptions,
  CircuitBreakerOptions,
  CircuitState,
  Guard,
  GuardPerKeyOptions,
  KeyedGuard,
  RateLimiterOptions,
} from '@mutiny-ts/guards';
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
export type { SchemaIssue, StandardSchema } from './schema.js';
export type { LibraryEvent } from '@mutiny-ts/core/base';
