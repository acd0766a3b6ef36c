// The names that the examples in TSDoc use without declaring them.
import { Socket } from 'node:net';
import { Bulkhead, CircuitBreaker, Multi, Uni } from 'mutiny-ts';
import { HttpError } from 'mutiny-ts/http';

export interface Page {
  next: string | undefined;
}

const unavailable = new HttpError({ status: 503, headers: new Headers(), method: 'GET', url: '/', body: '' });

const ok = Uni.createFrom().item('ok');
const texts = Multi.createFrom().items('a', 'b');
const numbers = Multi.createFrom().items(1, 2);
export { ok as call, ok as charge, ok as query, ok as request };
export { texts as feed, texts as names, texts as words };
export { numbers as ids, numbers as prices, numbers as scores };

let attempts = 0;
/** Every third attempt succeeds. */
export const flaky = Uni.createFrom().deferred(() => (++attempts % 3 ? Promise.reject(unavailable) : ok));

export const fetchUser = (id: number, _signal?: AbortSignal) => Uni.createFrom().item({ id, name: `Customer ${id}` });
export const fetchPage = async (_cursor: string | undefined, _signal: AbortSignal): Promise<Page> => ({
  next: undefined,
});
export const getUser = fetchUser;
export const getOrders = (_id: number) => Uni.createFrom().item(['kettle']);
export const save = async (_order: object) => 'saved';
export const myOperator = (multi: Multi<number>) => multi.map((n) => n + 1);

export const user = fetchUser(7);
export const login = Uni.createFrom().item({ expiresInMs: 60_000 });
export const price = Uni.createFrom().item(25);
export const lastKnownPrice = 20;
export const orders = Multi.createFrom().items({ customer: '7' });
export const breaker = new CircuitBreaker({ failureRatio: 0.5, window: 20, openFor: '5s' });
export const bulkhead = new Bulkhead({ concurrency: 1 });
export const url = 'data:,ok';
export const response = new Response('{}\n');
export const socket = new Socket();
export const pool = { connect: async () => ({ query: async (_sql: string) => ({ rows: [] }), release() {} }) };
/** A server that grants one permit, whatever it is asked. */
const grant = async () => [1, 0, 0, 0];
export const redis = { eval: grant, evalsha: grant };
