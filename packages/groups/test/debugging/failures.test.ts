import { inspect } from 'node:util';
import { Bulkhead, CircuitBreaker, Multi, RateLimiter, TimeoutException, Uni } from 'mutiny-ts';
import { clock, useVirtualTime } from '../support/virtual-time.js';
import { bang, boom } from '../support/values.js';

useVirtualTime();
afterEach(() => jest.restoreAllMocks());
const uni = Uni.createFrom();
const multi = Multi.createFrom();

async function failureOf(work: Uni<unknown>) {
  const failure = work.toPromise().then<any, any>(
    () => 'none',
    (failure) => failure,
  );
  await clock.advanceBy('1m');
  return failure;
}

describe('a name', () => {
  const late = uni.nothing().ifNoItem().after(5).fail();

  it.each([
    [late.named('load user').named('page'), 'load user: No item arrived within 5 ms'],
    [multi.nothing().ifNoItem().after(5).fail().named('feed').toUni(), 'feed: No item arrived within 5 ms'],
    [
      uni.nothing().named('charge').named('checkout').ifNoItem().after(5).fail(),
      'No item arrived within 5 ms, while waiting for charge, checkout',
    ],
    [
      multi.nothing().named('feed').ifNoItem().after(5).fail().toUni(),
      'No item arrived within 5 ms, while waiting for feed',
    ],
    [uni.nullItem().onItem().ifNull().fail().named('user'), 'user: ifNull().fail(): the item is null'],
  ])('is in the message and the stack of an exception of ours: %#', async (work, message) => {
    expect(await failureOf(work)).toMatchObject({ message, stack: expect.stringContaining(message) });
  });

  it("is never written to a user's failure, even one of our classes", async () => {
    const own = new TimeoutException('mine');
    const { stack } = own;
    expect(await failureOf(uni.failure(own).named('x'))).toMatchObject({ message: 'mine', stack });
  });

  it.each([
    [new Bulkhead({ concurrency: 1, name: 'db' }), "The bulkhead 'db' is full"],
    [new RateLimiter({ permits: 1, per: '1h', name: 'db' }), "The rate limit 'db' of 1 calls"],
  ])('of a guard is in its refusal: %#', async (guard, message) => {
    uni
      .nothing()
      .guardedBy(guard)
      .subscribe()
      .with(() => {});
    expect((await failureOf(uni.item(1).guardedBy(guard))).message).toContain(message);
  });

  it('must be a text', () => {
    expect(() => uni.item(1).named('')).toThrow('named(name): name must be a string that is not empty');
    expect(() => new Bulkhead({ concurrency: 1, name: 7 as any })).toThrow('name must be a string');
  });
});

describe('a cause', () => {
  it("of a timeout over a retry is the retry's last failure", async () => {
    const failures = () => {
      let attempts = 0;
      return () => (attempts++ === 0 ? boom : bang);
    };
    const ofUni = uni
      .failure(failures())
      .onFailure()
      .retry()
      .withBackOff(1, 1)
      .indefinitely()
      .ifNoItem()
      .after(10)
      .fail();
    const ofMulti = multi
      .failure(failures())
      .onFailure()
      .retry()
      .withBackOff(1, 1)
      .indefinitely()
      .ifNoItem()
      .after(10)
      .fail();
    expect([(await failureOf(ofUni)).cause, (await failureOf(ofMulti.toUni())).cause]).toEqual([bang, bang]);
  });

  it('of an open circuit is the failure that opened it', async () => {
    const breaker = new CircuitBreaker({ window: 2, openFor: '1h', name: 'payments' });
    await failureOf(uni.failure(boom).guardedBy(breaker));
    await uni.item(1).guardedBy(breaker);
    const refusal = await failureOf(uni.item(1).guardedBy(breaker));
    expect([refusal.cause, refusal.message]).toEqual([boom, expect.stringContaining("The circuit 'payments' is open")]);
  });
});

describe('printing', () => {
  it('shows the kind and the name, and no items', () => {
    expect(inspect([uni.item('secret'), multi.items('secret').named('feed')])).toBe("[ Uni, Multi 'feed' ]");
  });

  it('as JSON says that it was not awaited, and warns once', () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    for (let i = 0; i < 2; i++) expect(JSON.stringify(multi.items('secret'))).toBe('"[Multi that was not awaited]"');
    expect(warn).toHaveBeenCalledTimes(1);
  });
});

describe('an exception of ours', () => {
  const late = uni.nothing().ifNoItem().after(5).fail();

  it("takes no caller's name once it is shared", async () => {
    const shared = late.named('load').memoize().indefinitely();
    const unnamed = late.memoize().indefinitely();
    const failures = await Promise.all([shared.named('a'), unnamed.named('a'), unnamed.named('b')].map(failureOf));
    expect(failures.map(({ message }) => message.split('No item')[0])).toEqual(['load: ', '', '']);
  });

  it('stays as it is when it is used to abort other work', async () => {
    const [timeout, controller] = [await failureOf(late), new AbortController()];
    const other = uni.failure(boom).onFailure().retry().withBackOff('1h').indefinitely().named('other');
    other
      .subscribe()
      .using({ signal: controller.signal })
      .with(() => {});
    controller.abort(timeout);
    expect([timeout.message, timeout.cause]).toEqual(['No item arrived within 5 ms', undefined]);
  });

  it("has none of the engine's frames, also where nothing awaits it", async () => {
    const onFailure = jest.fn();
    late.subscribe().with(() => {}, onFailure);
    await clock.runAll();
    expect(onFailure.mock.calls[0][0].stack).toBe('TimeoutException: No item arrived within 5 ms');
  });

  it('from a context gets its name', async () => {
    expect((await failureOf(uni.context((context) => context.get<Uni<1>>('user')).named('auth'))).message).toMatch(
      /^auth: /,
    );
  });
});
