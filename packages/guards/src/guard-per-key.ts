import { advice, requireFunction, requireOptions, requirePositive, requireString } from '@mutiny-ts/core/base';
import { requireGuard } from '@mutiny-ts/core/uni';
import { GuardTable } from './guard-table.js';
import type { Guard } from './guard.js';
import { KeyedGuard } from './keyed-guard.js';

/** The options of a {@link GuardPerKey}. */
export interface GuardPerKeyOptions {
  /** What exceptions, events and metrics call it when it refuses a new key. */
  readonly name?: string;
  /** How many keys may be in use at once, by default 100,000. */
  readonly maxKeys?: number;
}

/**
 * Keeps one guard for each key: a limiter for each tenant, or a breaker for each host. It forgets a key once a new guard would
 * act the same, and that of a closed breaker after ten idle minutes. It keeps no timer. With `maxKeys` keys in use, a call
 * with a new one fails with a `RejectedExecutionException`.
 *
 * @example
 * const perTenant = new GuardPerKey(() => new RateLimiter({ permits: 10, per: '1s' }));
 * request.guardedBy(perTenant.of('acme'))
 */
export class GuardPerKey<K = unknown, G extends Guard = Guard> {
  private readonly table: GuardTable<K, G>;
  private readonly name: string | undefined;

  /** `create` is called at a key's first use, and again after the key was forgotten. What it throws fails that call. */
  constructor(create: (key: K) => G, options: GuardPerKeyOptions = {}) {
    const call = 'new GuardPerKey(create, options)';
    requireFunction(create, call);
    const { name, maxKeys = 100_000 } = requireOptions(options, ['maxKeys', 'name'], call);
    this.name = name === undefined ? undefined : requireString(name, call, 'name');
    this.table = new GuardTable(
      (key) => requireGuard(create(key), call, 'the result of create'),
      requirePositive(maxKeys, call, 'maxKeys'),
    );
  }

  /** How many keys it holds. Idle keys count until a look-up forgets them. */
  get size(): number {
    return this.table.size;
  }

  /**
   * The guard to use for `key`. It looks the key up at each subscription, so it is safe to keep. Keys compare as in a `Map`: pass
   * `url.host`, not a new `URL` each time.
   */
  of(key: K): KeyedGuard<G> {
    if (key === undefined || key === null) {
      throw new TypeError(
        advice(key, "a value, such as a tenant's id. Give callers with no id a key to share", 'of(key)'),
      );
    }
    return new KeyedGuard<G>(this.table as GuardTable<unknown, G>, key, this.name);
  }
}
