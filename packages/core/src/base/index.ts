// The ground floor, which knows nothing of Uni or Multi. Other packages import it through this file.

export { captureAsyncContext } from './async-context.js';
export type { AsyncContext } from './async-context.js';
export { onAbort } from './cancellation/abort-listeners.js';
export type { Cancellable, RunHandle, Work } from './cancellation/cancellable.js';
export { Job } from './cancellation/job.js';
export { cleanUpName } from './cancellation/running-clean-up.js';
export { WorkScope } from './cancellation/scope.js';
export type { Scope } from './cancellation/scope.js';
export { castTo } from './checks/cast.js';
export {
  advice,
  badNumber,
  isPositive,
  optionalFunction,
  refuseArguments,
  requireArgument,
  requireBoolean,
  requireCount,
  requireFunction,
  requireInteger,
  requireOneOf,
  requirePositive,
  requireString,
} from './checks/checks.js';
export { toFailureFilter } from './checks/failure-filter.js';
export type { ClassOf, FailureFilter } from './checks/failure-filter.js';
export { requireOptions } from './checks/options.js';
export { thrower, toFunction } from './checks/value-or-function.js';
export { Context, requireContext } from './context/context.js';
export {
  isAbortSignal,
  mergeRunOptions,
  NO_OPTIONS,
  optionalSignal,
  toRunOptions,
  unhandledUnlessAborted,
} from './context/run-options.js';
export type { RunOptions } from './context/run-options.js';
export { BackPressureFailure } from './errors/back-pressure-failure.js';
export { CircuitOpenException } from './errors/circuit-open-exception.js';
export { withThrown } from './errors/combine-failures.js';
export { CompositeException } from './errors/composite-exception.js';
export { IllegalStateException } from './errors/illegal-state-exception.js';
export { NoSuchElementException } from './errors/no-such-element-exception.js';
export { ownFailure, rejectionWithStack } from './errors/own-failures.js';
export { RejectedExecutionException } from './errors/rejected-execution-exception.js';
export {
  cleanUp,
  reportDropped,
  reportOrLog,
  reportRejection,
  reportUnhandled,
  requireObserver,
} from './errors/report.js';
export { TimeoutException } from './errors/timeout-exception.js';
export { warnOnce } from './errors/warn.js';
export { Infrastructure } from './infrastructure.js';
export { addObserver, observers, reportFault } from './observers.js';
export type { LibraryEvent, TracedRun, TraceHeaders, Tracer } from './observers.js';
export { Capacity } from './queues/capacity.js';
export type { Ticket } from './queues/capacity.js';
export { DEFAULT_BUFFER_LIMIT, overflow } from './queues/overflow.js';
export { RingBuffer } from './queues/ring-buffer.js';
export { WaitBatcher } from './queues/wait-batcher.js';
export type { DroppedFailureKind, OperatorLogger } from './settings.js';
export { Deadline } from './time/deadline.js';
export { toMillis, toPeriod } from './time/duration.js';
export type { Duration, TemporalDuration } from './time/duration.js';
export { onNextTurn } from './time/event-loop.js';
export { periodically } from './time/periodic.js';
export { requireScheduler } from './time/scheduler.js';
export type { ScheduledTask, Scheduler } from './time/scheduler.js';
export { orDefault, Schedulers } from './time/schedulers.js';
export { SteadyClock } from './time/steady-clock.js';
export { timeSlice } from './time/time-slice.js';
export { cancelTrampoline } from './trampoline.js';
export { builtinModule } from './values/builtin-module.js';
export { describe } from './values/describe.js';
export { equal } from './values/equal.js';
export { isPlain, keysOf, kindOf } from './values/kind.js';
export { hasMethod, hasTag, isIterable, isObject, isPromise, isThenable, UNI_BRAND } from './values/shapes.js';
