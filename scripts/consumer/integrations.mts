import { Multi, Uni } from 'mutiny-ts';
import { EventBus } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';
import { statistics } from 'mutiny-ts/math';
import { instrument } from 'mutiny-ts/otel';
import { RedisRateLimiter } from 'mutiny-ts/redis';
import type { RedisClient } from 'mutiny-ts/redis';

declare const client: RedisClient;

// Exported with no annotation, so that the user's own declarations must be able to name each type.
export const bus = new EventBus({ transport: await natsTransport({ servers: '127.0.0.1', stream: 'events' }) });
export const summary = Multi.createFrom().items(1, 2).plug(statistics());
export const tracing = instrument();
export const limiter = new RedisRateLimiter({ client, name: 'api', permits: 1, per: '1s' });
export const limited = Uni.createFrom().item(1).guardedBy(limiter);

// @ts-expect-error: this would compile if the types had decayed to `any`.
export const wrong: Multi<string> = summary;
// @ts-expect-error: so would this.
instrument({ tracerProvider: 7 });
