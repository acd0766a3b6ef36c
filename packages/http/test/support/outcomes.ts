import type { Multi, Uni } from 'mutiny-ts';
import type { HttpClient } from 'mutiny-ts/http';
import { clock } from '../../../groups/test/support/virtual-time.js';

// The library reports to `console.error` a failure that has nobody left to tell, so no test may leave one there.
beforeEach(() => void jest.spyOn(console, 'error').mockClear());
afterEach(() => expect(console.error).not.toHaveBeenCalled());

export const turn = () => new Promise<void>((resolve) => setImmediate(resolve));
export const listOf = <T>(multi: Multi<T>): Promise<T[]> => multi.collect().asList().toPromise();
export const failureOf = (call: Uni<unknown> | Promise<unknown>): Promise<any> =>
  Promise.resolve(call).then(
    (item) => Promise.reject(new Error(`Expected a failure; got ${String(item)}`)),
    (failure) => failure,
  );

/** Runs `call` through an hour of virtual time, and gives its item or its failure. */
export async function played(call: Uni<unknown> | Promise<unknown>): Promise<any> {
  const outcome = Promise.resolve(call).catch((failure) => failure);
  await turn();
  await clock.advanceBy('1h');
  return outcome;
}

/** Subscribes, and leaves the demand to the test. */
export function watch<T>(multi: Multi<T>, demand: number) {
  const seen = { items: [] as T[], end: undefined as unknown, request(_count: number) {}, cancel() {} };
  multi.subscribe().withSubscriber({
    onSubscribe(subscription) {
      seen.request = (count) => subscription.request(count);
      seen.cancel = () => subscription.cancel();
      if (demand > 0) subscription.request(demand);
    },
    onItem: (item: T) => void seen.items.push(item),
    onFailure: (failure: unknown) => void (seen.end = failure),
    onCompletion: () => void (seen.end = 'completed'),
  });
  return seen;
}

export const STREAMS = ['asChunks', 'asLines', 'asEvents'] as const;
export const ENDINGS = ['asJson', 'asText', 'asBytes', 'discardBody', 'asResponse', ...STREAMS] as const;

/** Any ending, as one result. */
export function ended(request: ReturnType<HttpClient['get']>, ending: (typeof ENDINGS)[number]): Uni<unknown> {
  const result = request[ending]();
  return 'collect' in result ? result.collect().asList() : result;
}
