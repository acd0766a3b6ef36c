import { createHash } from 'node:crypto';
import { GuardPerKey, RateLimiter, RejectedExecutionException, TimeoutException } from 'mutiny-ts';
import { RedisRateLimiter } from 'mutiny-ts/redis';
import type { RedisRateLimiterOptions } from 'mutiny-ts/redis';
import { boom, just, observe } from '../../groups/test/support/uni-probes.js';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { SCRIPT, SCRIPT_SHA } from '../src/script.js';

const [ID, EXPIRY] = [7, 123_456];
const settle = () => clock.advanceBy(0);

/** One run of the script, which the test answers by hand. */
interface Command {
  readonly by: 'text' | 'hash';
  readonly wanted: number;
  readonly hold: number;
  readonly pause: number;
  readonly givenBack: number[];
  grant(count: number, wait?: number): Promise<void>;
  fail(failure: unknown): Promise<void>;
}

/** A limiter of 10 calls a second, whose permits are therefore good for 10 ms. */
function setUp(options: Partial<RedisRateLimiterOptions> = {}) {
  const sent: Command[] = [];
  const command = (by: Command['by']) => (_script: string, _keyCount: number, _key: string, args: string[]) =>
    new Promise((resolve, reject) => {
      const [, , wanted, , hold, pause, , , ...givenBack] = args.map(Number);
      const grant = (count: number, wait = 0) => (resolve([count, ID, EXPIRY, wait, 0]), settle());
      sent.push({ by, wanted, hold, pause, givenBack, grant, fail: (failure) => (reject(failure), settle()) });
    });
  const client = { eval: command('text'), evalsha: command('hash') };
  const limiter = new RedisRateLimiter({ client, name: 'partner', permits: 10, per: '1s', ...options });
  async function call(count = 1) {
    const calls = Array.from({ length: count }, (_, n) => observe(just(n).guardedBy(limiter)));
    await settle();
    return calls;
  }
  return { client, limiter, sent, call };
}

let warn: jest.SpyInstance;
useVirtualTime();
beforeEach(() => void (warn = jest.spyOn(console, 'warn').mockImplementation(() => {})));
afterEach(() => warn.mockRestore());

describe('a Redis rate limiter', () => {
  it.each([
    ['client', undefined],
    ['client', Promise.resolve()],
    ['name', undefined],
    ['name', 7],
    ['name', 'half of \ud83e'],
    ['permits', 0],
    ['permits', 1.5],
    ['per', 0],
    ['per', 'soon'],
    ['per', Infinity],
    ['queue', -1],
    ['timeout', 0],
    ['whenUnavailable', {}],
    ['fallback', 'not an option'],
  ])('refuses a %s of %p', (name, value) => {
    expect(() => setUp({ [name]: value })).toThrow(new RegExp(`new RedisRateLimiter\\(options\\).*\\b${name}\\b`));
  });

  it('knows its script by the right hash', () => {
    expect(SCRIPT_SHA).toBe(createHash('sha1').update(SCRIPT).digest('hex'));
  });

  it('sends the text of its script first, and again only if the server has lost it', async () => {
    const { sent, call } = setUp();
    await call();
    await sent[0].grant(1);
    const [second] = await call();
    await sent[1].fail(new Error('NOSCRIPT No matching script'));
    await sent[2].grant(1);
    await call();
    await sent[3].fail(boom);
    expect([second.item, ...sent.map(({ by }) => by)]).toEqual([0, 'text', 'hash', 'text', 'hash']);
  });

  it('sleeps for as long as Redis says, and has a timer only while calls wait', async () => {
    const { limiter, sent, call } = setUp({ queue: 2 });
    const calls = await call(4);
    await sent[0].grant(1, 700);
    expect(calls[3].failure).toBeInstanceOf(RejectedExecutionException);
    expect((await call())[0].failure).toBeInstanceOf(RejectedExecutionException);
    await clock.advanceBy(699);
    expect(sent).toHaveLength(1);
    await clock.advanceBy(1);
    await sent[1].grant(1, 300);
    expect([sent[1].wanted, calls[1].item, clock.pendingTasks()]).toEqual([2, 1, 1]);
    calls[2].cancel();
    expect([limiter.waiting, clock.pendingTasks()]).toEqual([0, 0]);
  });

  it('asks nothing for a call that is cancelled in the same turn', async () => {
    const { limiter, sent } = setUp();
    observe(just(1).guardedBy(limiter)).cancel();
    await settle();
    expect([sent, clock.pendingTasks()]).toEqual([[], 0]);
  });
});

describe('a grant', () => {
  it('counts for the span and a grace, and is good until the grace ends', async () => {
    const { sent, call } = setUp();
    const [first] = await call();
    await clock.advanceBy(10);
    await sent[0].grant(1);
    expect([sent[0].hold, first.item]).toEqual([1_011, 0]);
  });

  it('that comes later is given back, and its calls get another', async () => {
    const { sent, call } = setUp();
    const calls = await call(2);
    await clock.advanceBy(11);
    await sent[0].grant(2);
    expect(calls[0].signals).toEqual([]);
    expect(sent[1]).toMatchObject({ wanted: 2, givenBack: [ID, EXPIRY, 0] });
    await sent[1].grant(2);
    expect(calls.map(({ item }) => item)).toEqual([0, 1]);
  });

  it('has a longer grace if the server is far away', async () => {
    const { sent, call } = setUp();
    const [first] = await call();
    for (let i = 0; i < 3; i++) await clock.advanceBy(80).then(() => sent[i].grant(1));
    expect([first.item, ...sent.map(({ hold }) => hold)]).toEqual([0, 1_011, 1_011, 1_161]);
  });

  it('is given back as far as its calls were cancelled', async () => {
    const { sent, call } = setUp();
    (await call(3))[0].cancel();
    await sent[0].grant(3);
    expect(sent.slice(1)).toMatchObject([{ wanted: 0, givenBack: [ID, EXPIRY, 2] }]);
  });

  it('is given back if its calls have timed out', async () => {
    const { sent, call } = setUp();
    await call(2);
    await clock.advanceBy('1s');
    await sent[0].grant(2);
    expect(sent.slice(1)).toMatchObject([{ wanted: 0, givenBack: [ID, EXPIRY, 0] }]);
  });
});

describe('a pause', () => {
  it('holds at once, also against a grant that is on its way', async () => {
    const { limiter, sent, call } = setUp({ queue: 1 });
    const calls = await call(2);
    limiter.pauseFor(500);
    expect(String(calls[1].failure)).toContain('is paused for another 500 ms');
    expect(sent[1]).toMatchObject({ wanted: 0, pause: 500 });
    await sent[0].grant(2);
    await sent[1].grant(0, 500);
    expect(sent[2]).toMatchObject({ wanted: 0, givenBack: [ID, EXPIRY, 0] });
    await clock.advanceBy(499);
    expect([calls[0].signals, sent.length]).toEqual([[], 3]);
    await clock.advanceBy(1);
    await sent[3].grant(1);
    expect(calls[0].item).toBe(0);
  });

  it('holds back the calls of whenUnavailable too', async () => {
    const { limiter, sent, call } = setUp({ queue: 1, whenUnavailable: new RateLimiter({ permits: 9, per: '1s' }) });
    await call();
    await sent[0].fail(boom);
    limiter.pauseFor(5_000);
    const [held] = await call();
    await clock.advanceBy(4_999);
    expect(held.signals).toEqual([]);
    await clock.advanceBy(1);
    expect(held.item).toBe(0);
  });

  it('holds back a call that waits in the queue of whenUnavailable', async () => {
    const whenUnavailable = new RateLimiter({ permits: 1, per: '1s', queue: 1 });
    const { limiter, sent, call } = setUp({ queue: 1, whenUnavailable });
    const [, queued] = await call(2);
    await sent[0].fail(boom);
    limiter.pauseFor(5_000);
    await clock.advanceBy(4_999);
    expect(queued.signals).toEqual([]);
    await clock.advanceBy(1);
    expect(queued.item).toBe(1);
  });

  it('is sent again until Redis has it', async () => {
    const { limiter, sent } = setUp();
    limiter.pauseFor('30s');
    await sent[0].fail(boom);
    await clock.advanceBy('1s');
    await sent[1].grant(0);
    await clock.advanceBy('1m');
    expect(sent.map(({ pause }) => pause)).toEqual([30_000, 29_000]);
  });

  it.each([-1, Infinity, NaN])('cannot last %p', (duration) => {
    expect(() => setUp().limiter.pauseFor(duration)).toThrow('pauseFor(duration)');
  });
});

describe('in an outage', () => {
  it.each([
    [undefined, 1_000],
    [250, 250],
  ])('a timeout of %p fails the waiting calls after %p ms of silence', async (timeout, millis) => {
    const calls = await setUp({ timeout, queue: 5 }).call(2);
    await clock.advanceBy(millis - 1);
    expect(calls[0].signals).toEqual([]);
    await clock.advanceBy(1);
    for (const { failure } of calls) {
      expect(failure).toBeInstanceOf(RejectedExecutionException);
      expect((failure as Error).cause).toBeInstanceOf(TimeoutException);
    }
    expect(clock.pendingTasks()).toBe(0);
  });

  it.each([boom, 'text', undefined, null])(
    "a call fails at once with the client's failure %p as the cause",
    async (cause) => {
      const { sent, call } = setUp();
      const [first] = await call();
      await sent[0].fail(cause);
      expect(first.failure).toBeInstanceOf(RejectedExecutionException);
      expect((first.failure as Error).cause).toBe(cause);
    },
  );

  it.each([
    ['throws', () => JSON.parse('{'), 'cannot use Redis'],
    ['is a pipeline', () => ({}), 'not a pipeline'],
  ])('a call fails with advice if the client %s', async (_, run, advice) => {
    const [first] = await setUp({ client: { eval: run, evalsha: run } }).call();
    expect(String(first.failure)).toContain(advice);
  });

  it('a call asks for its permit only once Redis has answered a probe', async () => {
    const { sent, call } = setUp();
    await call();
    await sent[0].fail(boom);
    const [later] = await call();
    await sent[1].grant(0);
    await sent[2].grant(1);
    expect([later.item, ...sent.map(({ wanted }) => wanted)]).toEqual([0, 1, 0, 1]);
  });

  it('commands do not pile up in a silent client: after three, one is sent a minute', async () => {
    const { sent, call } = setUp();
    const callFor = async (seconds: number) => {
      for (let i = 0; i < seconds; i++) await call().then(() => clock.advanceBy('1s'));
    };
    await callFor(62);
    expect(sent).toHaveLength(3);
    await callFor(60);
    expect(sent).toHaveLength(4);
  });

  it('the limiters of a GuardPerKey share what they know of a silent client', async () => {
    const { client, sent } = setUp();
    const perKey = new GuardPerKey((name: string) => {
      const whenUnavailable = new RateLimiter({ permits: 1, per: 1 });
      return new RedisRateLimiter({ client, name, permits: 1, per: '1s', whenUnavailable });
    });
    observe(just(0).guardedBy(perKey.of('first')));
    await clock.advanceBy('1s');
    const calls = Array.from({ length: 100 }, (_, n) => observe(just(n).guardedBy(perKey.of(`${n}`))));
    await settle();
    expect([calls[99].item, sent.length]).toEqual([99, 3]);
  });

  it('a call that still waits behind whenUnavailable when Redis is back asks Redis', async () => {
    const { sent, call } = setUp({ whenUnavailable: new RateLimiter({ permits: 1, per: '1s', queue: 1 }) });
    const [, queued] = await call(2);
    await sent[0].fail(boom);
    await sent[1].grant(0);
    await clock.advanceBy('1s');
    expect([queued.signals, sent[2].wanted]).toEqual([[], 1]);
    await sent[2].grant(1);
    expect(queued.item).toBe(1);
  });

  it('whenUnavailable takes the waiting calls, and later ones at once, until a probe is answered', async () => {
    const { sent, call } = setUp({
      timeout: 77,
      whenUnavailable: new RateLimiter({ name: 'local', permits: 3, per: '1h' }),
    });
    const waiting = await call(2);
    await clock.advanceBy(77);
    const later = await call(2);
    expect([...waiting, later[0]].map(({ item }) => item)).toEqual([0, 1, 0]);
    expect(String(later[1].failure)).toContain('local');
    expect(warn.mock.calls).toEqual([[expect.stringContaining('Redis did not answer within 77 ms')]]);
    expect(sent.map(({ wanted }) => wanted)).toEqual([2, 0]);

    await sent[1].grant(0);
    const [recovered] = await call();
    await sent[2].grant(1);
    expect([recovered.item, clock.pendingTasks()]).toEqual([0, 0]);
  });
});
