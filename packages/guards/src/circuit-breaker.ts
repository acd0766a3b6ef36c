import {
  badNumber,
  CircuitOpenException,
  optionalFunction,
  orDefault,
  reportRejection,
  reportUnhandled,
  requireInteger,
  requireOptions,
  requirePositive,
  RingBuffer,
  SteadyClock,
  toMillis,
  withThrown,
} from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { failed, lazy, react } from '@mutiny-ts/core/uni';
import type { Reaction, UniNode } from '@mutiny-ts/core/uni';
import { Guard } from './guard.js';

/** `'closed'` lets calls through, `'open'` refuses them, and `'half-open'` lets one probe decide. */
export type CircuitState = 'closed' | 'open' | 'half-open';

/** The options of a {@link CircuitBreaker}. */
export interface CircuitBreakerOptions {
  /** The share of failures that opens it: above 0 and up to 1, by default 0.5. */
  readonly failureRatio?: number;
  /** How many of the latest calls it judges by, by default 20. It stays closed until it has that many. */
  readonly window?: number;
  /** How long it refuses calls before a probe, by default 5 seconds. */
  readonly openFor?: Duration;
  /** Tells the service's faults from the caller's, which count as successes. If it throws, both failures go on. */
  readonly countsAsFailure?: (failure: unknown) => boolean;
  /** Hears of each change. What it throws is an unhandled failure. */
  readonly onStateChange?: (state: CircuitState, previous: CircuitState) => void;
}

const OPTIONS = ['failureRatio', 'window', 'openFor', 'countsAsFailure', 'onStateChange'] as const;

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
  private readonly window: number;
  private readonly openFor: number;
  private readonly countsAsFailure: CircuitBreakerOptions['countsAsFailure'];
  private readonly onStateChange: CircuitBreakerOptions['onStateChange'];
  private current: CircuitState = 'closed';
  /** Hears how each call ends. It is replaced at every change of state, which is how late results are known. */
  private recorder = this.newRecorder();
  /** Whether each of the latest calls failed. */
  private readonly results = new RingBuffer<boolean>();
  private failures = 0;
  private readonly clock = new SteadyClock();
  private openedAt = 0;
  private isProbing = false;

  constructor(options: CircuitBreakerOptions = {}) {
    super();
    const call = 'new CircuitBreaker(options)';
    const { failureRatio = 0.5, window = 20, openFor = 5_000 } = requireOptions(options, OPTIONS, call);
    if (!(typeof failureRatio === 'number' && failureRatio > 0 && failureRatio <= 1)) {
      throw badNumber(failureRatio, 'above 0, and up to 1', call, 'failureRatio');
    }
    this.failureRatio = failureRatio;
    this.window = requirePositive(requireInteger(window, call, 'window'), call, 'window');
    this.openFor = toMillis(openFor, call, 'openFor');
    this.countsAsFailure = optionalFunction(options.countsAsFailure, call, 'countsAsFailure');
    this.onStateChange = optionalFunction(options.onStateChange, call, 'onStateChange');
  }

  /** The state now. It keeps no timer, so it turns half-open when it is next called or asked. */
  get state(): CircuitState {
    this.catchUp();
    return this.current;
  }

  /** @internal */
  protect<T>(call: UniNode<T>): UniNode<T> {
    const enter = lazy<T>(() => {
      const state = this.current;
      if (state === 'open') return failed(new CircuitOpenException(Math.max(0, this.timeLeft())));
      if (this.isProbing) return failed(new CircuitOpenException(0));
      this.isProbing = state === 'half-open';
      return react<T, T>(call, this.recorder);
    });
    // This is a separate step, since `onStateChange` may cancel this call, which must then not become the probe.
    return lazy(() => (this.catchUp(), enter), call);
  }

  private catchUp(): void {
    if (this.current === 'open' && this.timeLeft() <= 0) this.change('half-open');
  }

  private newRecorder(): Reaction<unknown, never> {
    const record = (hasFailed: boolean): void => void (this.recorder === recorder && this.record(hasFailed));
    const recorder: Reaction<unknown, never> = {
      onItem: () => record(false),
      onFailure: (failure) => {
        const { countsAsFailure } = this;
        let counts = true;
        try {
          if (countsAsFailure) counts = Boolean(countsAsFailure(failure));
        } catch (thrown) {
          throw withThrown(failure, thrown);
        } finally {
          record(counts);
        }
      },
      onCancel: () => void (this.recorder === recorder && (this.isProbing = false)),
    };
    return recorder;
  }

  private record(hasFailed: boolean): void {
    if (this.current === 'half-open') return this.change(hasFailed ? 'open' : 'closed');
    const { results, window } = this;
    if (results.size === window && results.shift()) this.failures--;
    results.push(hasFailed);
    if (hasFailed) this.failures++;
    if (results.size === window && this.failures / window >= this.failureRatio) this.change('open');
  }

  private change(state: CircuitState): void {
    const { current: previous, onStateChange } = this;
    this.current = state;
    this.recorder = this.newRecorder();
    this.results.clear();
    this.failures = 0;
    this.isProbing = false;
    this.openedAt = this.clock.now(orDefault(undefined));
    try {
      reportRejection(onStateChange?.(state, previous));
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }

  private timeLeft(): number {
    return this.openedAt + this.openFor - this.clock.now(orDefault(undefined));
  }
}
