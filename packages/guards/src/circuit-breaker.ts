import {
  badNumber,
  CircuitOpenException,
  observers,
  optionalFunction,
  orDefault,
  RejectedExecutionException,
  reportRejection,
  reportUnhandled,
  requireInteger,
  requireOptions,
  requirePositive,
  SteadyClock,
  toFailureFilter,
  toMillis,
  toPeriod,
  withThrown,
} from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { BackOff, lazy, react } from '@mutiny-ts/core/uni';
import type { BackOffPolicy, Reaction, UniNode } from '@mutiny-ts/core/uni';
import { CountWindow, TimeWindow } from './call-window.js';
import type { CallWindow } from './call-window.js';
import { Guard, refusal } from './guard.js';

/** `'closed'` lets calls through, `'open'` refuses them, and `'half-open'` lets one probe decide. */
export type CircuitState = 'closed' | 'open' | 'half-open';

/** The options of a {@link CircuitBreaker}. */
export interface CircuitBreakerOptions {
  /** What exceptions, events and metrics call it. */
  readonly name?: string;
  /** The share of failures that opens it: above 0 and up to 1, by default 0.5. */
  readonly failureRatio?: number;
  /** The calls that it judges by: a number of the latest, by default 20, or those of a duration such as `'30s'`. */
  readonly window?: Duration;
  /** It stays closed until its window has this many calls. By default that is `window` if it is a number, and otherwise 20. */
  readonly minimumCalls?: number;
  /** How long it refuses calls before a probe, by default 5 seconds. With a `BackOff`, that grows until the breaker closes. */
  readonly openFor?: Duration | BackOffPolicy;
  /** How long a probe may run before another is let through, by default a minute. The first of them to end decides. */
  readonly probeFor?: Duration;
  /**
   * Tells the service's faults from the caller's, which count as successes. A refusal by another guard that it rejects counts as
   * nothing. If it throws, both failures go on.
   */
  readonly countsAsFailure?: (failure: unknown) => boolean;
  /** Hears of each change. What it throws is an unhandled failure. */
  readonly onStateChange?: (state: CircuitState, previous: CircuitState) => void;
}

const OPTIONS = [
  'failureRatio',
  'window',
  'minimumCalls',
  'openFor',
  'probeFor',
  'countsAsFailure',
  'onStateChange',
  'name',
] as const;
const DEFAULT_CALLS = 20;
const DEFAULT_OPEN_FOR = 5_000;
/** After this long with no call, what a closed breaker has counted says little about the service. */
const STALE_AFTER = 600_000;

/**
 * Stops calling a service that keeps failing. While it is open, a call fails with a `CircuitOpenException` and is never
 * started. A cancelled call counts as nothing, and nor does one that began before the last change of state.
 *
 * @example
 * const payments = new CircuitBreaker({ failureRatio: 0.5, window: 20, openFor: '5s' });
 * charge.ifNoItem().after('2s').fail().guardedBy(payments)
 */
export class CircuitBreaker extends Guard {
  private readonly failureRatio: number;
  private readonly window: CallWindow;
  private readonly minimumCalls: number;
  private readonly openFor: BackOffPolicy;
  private readonly probeFor: number;
  private readonly countsAsFailure: CircuitBreakerOptions['countsAsFailure'];
  private readonly onStateChange: CircuitBreakerOptions['onStateChange'];
  private readonly clock = new SteadyClock();
  private current: CircuitState = 'closed';
  /** Hears how each call ends. It is replaced at every change of state, which is how late results are known. */
  private recorder = this.newRecorder();
  private openUntil = 0;
  /** How often it has opened since it was last closed, and for how long the last time. */
  private openings = 0;
  private lastOpenFor = 0;
  /** The latest failure that counted, which is the one that opened it. */
  private lastFailure: unknown = undefined;
  /** The probe that holds the one place of a half-open breaker. */
  private probe: { readonly until: number } | undefined = undefined;

  constructor(options: CircuitBreakerOptions = {}) {
    const call = 'new CircuitBreaker(options)';
    super(options?.name, call);
    requireOptions(options, OPTIONS, call);
    const { failureRatio = 0.5, window = DEFAULT_CALLS, openFor = DEFAULT_OPEN_FOR, probeFor = 60_000 } = options;
    if (!(typeof failureRatio === 'number' && failureRatio > 0 && failureRatio <= 1)) {
      throw badNumber(failureRatio, 'above 0, and up to 1', call, 'failureRatio');
    }
    this.failureRatio = failureRatio;
    const isCount = typeof window === 'number';
    this.window = isCount
      ? new CountWindow(requirePositive(requireInteger(window, call, 'window'), call, 'window'))
      : new TimeWindow(toPeriod(window, call, 'window'), () => this.now());
    const { minimumCalls = isCount ? window : DEFAULT_CALLS } = options;
    this.minimumCalls = requirePositive(requireInteger(minimumCalls, call, 'minimumCalls'), call, 'minimumCalls');
    if (isCount && minimumCalls > window) {
      throw badNumber(minimumCalls, `no more than window, ${window}`, call, 'minimumCalls');
    }
    this.openFor = typeof openFor === 'function' ? openFor : BackOff.constant(toMillis(openFor, call, 'openFor'));
    this.probeFor = toPeriod(probeFor, call, 'probeFor');
    this.countsAsFailure = optionalFunction(options.countsAsFailure, call, 'countsAsFailure');
    this.onStateChange = optionalFunction(options.onStateChange, call, 'onStateChange');
  }

  /** The state now. It keeps no timer, so it turns half-open when it is next called or asked. */
  get state(): CircuitState {
    this.catchUp();
    return this.current;
  }

  /** Opens it, and holds it open until {@link reset}. Calls that are under way go on, and count as nothing. */
  isolate(): void {
    this.openUntil = Infinity;
    this.lastFailure = undefined;
    this.change('open');
  }

  /** Closes it, and forgets every call so far, also those that are under way. */
  reset(): void {
    this.openings = this.lastOpenFor = 0;
    this.lastFailure = undefined;
    this.change('closed');
  }

  /** @internal */
  protect<T>(call: UniNode<T>): UniNode<T> {
    return lazy(this.enter, call) as UniNode<T>;
  }

  /** @internal */
  replaceableIn(idleFor: number): number {
    if (this.current !== 'closed') return Infinity;
    return Math.max(0, Math.min(this.window.emptyIn(), STALE_AFTER - idleFor));
  }

  private readonly enter = (_: unknown, call: UniNode<unknown>): UniNode<unknown> => {
    if (this.current === 'closed') return react(call, this.recorder);
    this.catchUp();
    // A separate step, since `onStateChange` may have cancelled this call, which must then not become the probe.
    return lazy(() => (this.current === 'closed' ? react(call, this.recorder) : this.probeWith(call)));
  };

  private catchUp(): void {
    if (this.current === 'open' && this.openUntil <= this.now()) this.change('half-open');
  }

  /** Refuses the call, unless the breaker is half-open and the probe's place is free. */
  private probeWith<T>(call: UniNode<T>): UniNode<T> {
    const now = this.now();
    if (this.current === 'open') return this.refuse(Math.max(0, this.openUntil - now));
    if (this.probe !== undefined && now < this.probe.until) return this.refuse(0);
    const probe = (this.probe = { until: now + this.probeFor });
    // A probe that counts as nothing gives up its place, unless a later one has taken that.
    const leave = (): void => void (this.probe === probe && (this.probe = undefined));
    return react<T, T>(react<T, T>(call, this.recorder), { onFailure: leave, onCancel: leave });
  }

  private refuse(retryAfter: number): UniNode<never> {
    return refusal(this, new CircuitOpenException(retryAfter, { name: this.guardName, cause: this.lastFailure }));
  }

  private newRecorder(): Reaction<unknown, never> {
    const recorder: Reaction<unknown, never> = {
      onItem: () => void (this.recorder === recorder && this.record(false, undefined)),
      onFailure: (failure) => {
        const { countsAsFailure } = this;
        let counts = true;
        try {
          if (countsAsFailure) counts = Boolean(countsAsFailure(failure));
        } catch (thrown) {
          throw withThrown(failure, thrown);
        } finally {
          // A call that another guard refused never reached the service, and so says nothing about it.
          if (this.recorder === recorder && (counts || !isRefusal(failure))) this.record(counts, failure);
        }
      },
      // A step that listens for a cancel does not see the item that comes after one.
      onCancel() {},
    };
    return recorder;
  }

  private record(hasFailed: boolean, failure: unknown): void {
    const { window } = this;
    if (hasFailed) this.lastFailure = failure;
    if (this.current === 'half-open') return hasFailed ? this.open() : this.reset();
    window.add(hasFailed);
    if (window.calls >= this.minimumCalls && window.failures / window.calls >= this.failureRatio) this.open();
  }

  private open(): void {
    const { openFor } = this;
    try {
      const wait = openFor({ retry: this.openings++, failure: this.lastFailure, lastDelay: this.lastOpenFor });
      this.lastOpenFor = toMillis(wait, 'new CircuitBreaker({ openFor })', "the policy's result");
    } catch (thrown) {
      reportUnhandled(thrown);
      this.lastOpenFor ||= DEFAULT_OPEN_FOR;
    }
    this.openUntil = this.now() + this.lastOpenFor;
    this.change('open');
  }

  private change(state: CircuitState): void {
    const { current: previous, onStateChange } = this;
    this.current = state;
    this.recorder = this.newRecorder();
    this.window.clear();
    this.probe = undefined;
    if (state === previous) return;
    observers.tell?.({ type: 'breaker', name: this.guardName, guard: this, state, previous });
    try {
      reportRejection(onStateChange?.(state, previous));
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }

  private now(): number {
    return this.clock.now(orDefault(undefined));
  }
}

const REFUSALS = [RejectedExecutionException, CircuitOpenException];

function isRefusal(failure: unknown): boolean {
  return REFUSALS.some((type) => toFailureFilter([type])(failure));
}
