import { expectTypeOf } from 'expect-type';
import { CircuitBreaker, GuardPerKey, RateLimiter, Uni } from 'mutiny-ts';

// Checked by the compiler, never run.

const perHost = new GuardPerKey((host: string) => new CircuitBreaker({ name: host }));
const perAnything = new GuardPerKey(() => new RateLimiter({ permits: 1, per: '1s' }));
const one = Uni.createFrom().item(1);

expectTypeOf(perHost).toEqualTypeOf<GuardPerKey<string, CircuitBreaker>>();
expectTypeOf(perHost.of('a').current).toEqualTypeOf<CircuitBreaker>();
expectTypeOf(perAnything.of(1).current).toEqualTypeOf<RateLimiter>();
expectTypeOf(one.guardedBy(perHost.of('a'), perAnything.of({}))).toEqualTypeOf<Uni<number>>();

// @ts-expect-error The key is a string.
perHost.of(1);
// @ts-expect-error A call needs the guard of one key.
one.guardedBy(perHost);
// @ts-expect-error `create` must give a guard.
new GuardPerKey(() => ({}));
