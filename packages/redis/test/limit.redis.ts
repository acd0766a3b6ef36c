import { Uni } from 'mutiny-ts';
import { RedisRateLimiter } from 'mutiny-ts/redis';
import type { RedisRateLimiterOptions } from 'mutiny-ts/redis';
import { just, observe } from '../../groups/test/support/uni-probes.js';
import { PACKAGES } from './support/clients.js';
import { afterTest, Rig, startedOf, until } from './support/rig.js';

const KEY = 'mutiny-ts:rate-limit:1:partner';
const HOUR = 3_600_000;

let rig: Rig;
beforeEach(async () => void (rig = await Rig.start()));

describe.each(PACKAGES)('with a client of %s', (from) => {
  const otherPackage = PACKAGES.find((name) => name !== from)!;

  /** Each has a connection of its own, as in another process. */
  async function newLimiter(options: Partial<RedisRateLimiterOptions> = {}, of = from): Promise<RedisRateLimiter> {
    const { client } = await rig.connect(of);
    return new RedisRateLimiter({ client, name: 'partner', permits: 3, per: HOUR, timeout: '20s', ...options });
  }

  describe('the limit', () => {
    it('is shared by the limiters of one name, whichever their clients', async () => {
      const [one, other] = [await newLimiter(), await newLimiter({}, otherPackage)];
      expect([await startedOf(2, one), await startedOf(2, other), await startedOf(1, one)]).toEqual([2, 1, 0]);
    });

    it('is asked once for all the calls of one moment', async () => {
      expect(await startedOf(64, await newLimiter({ permits: 50 }))).toBe(50);
      expect(await rig.scriptCalls()).toEqual({ byText: 1, byHash: 0 });
    });

    it('may be as large and as long as a number allows', async () => {
      const limiter = await newLimiter({ permits: Number.MAX_SAFE_INTEGER, per: Number.MAX_SAFE_INTEGER });
      expect([await startedOf(2, limiter), await startedOf(2, limiter)]).toEqual([2, 2]);
      expect(await rig.admin.hget(KEY, 'used')).toBe('4');
    });

    it('holds when the server has lost the script, which is sent once more', async () => {
      const limiter = await newLimiter();
      await startedOf(1, limiter);
      await rig.admin.script('FLUSH');
      expect([await startedOf(1, limiter), await startedOf(5, limiter)]).toEqual([1, 1]);
      expect(await rig.scriptCalls()).toEqual({ byText: 2, byHash: 2 });
    });

    it('is separate for each name, however odd', async () => {
      const names = [
        'a',
        'A',
        'a ',
        'a:1',
        '{a}',
        '*',
        'a\0',
        'a\r\nb',
        '"]] --',
        '%s',
        '\u00e9',
        'e\u0301',
        '🦀',
        '\ufffd',
        '__proto__',
        'x'.repeat(10_000),
      ];
      const { client } = await rig.connect(from);
      for (const name of names) expect(await startedOf(2, await newLimiter({ client, name, permits: 1 }))).toBe(1);
      expect((await rig.admin.keys('*')).sort()).toEqual(names.map((name) => `mutiny-ts:rate-limit:1:${name}`).sort());
    });

    it("fails a call with the server's error as the cause, and recovers", async () => {
      const limiter = await newLimiter();
      await rig.admin.set(KEY, 'not a hash');
      await expect(startedOf(1, limiter)).rejects.toMatchObject({
        cause: { message: expect.stringContaining('WRONGTYPE') },
      });
      await rig.admin.del(KEY);
      expect(await startedOf(5, limiter)).toBe(3);
    });
  });

  describe('waiters', () => {
    it('are as many as the queue holds, and leave at once when cancelled', async () => {
      const limiter = await newLimiter({ permits: 1, queue: 2 });
      const calls = Array.from({ length: 4 }, () => observe(just(1).guardedBy(limiter)));
      afterTest(() => calls.forEach((call) => call.cancel()));
      await until(() => calls[3].signals.length > 0);
      expect(calls.map(({ signals }) => signals[0]?.[0])).toEqual(['item', undefined, undefined, 'failure']);
      expect(String(calls[3].failure)).toContain('is reached, and 2 wait');
      calls[1].cancel();
      expect(limiter.waiting).toBe(1);
    });

    it('start in order, a span apart', async () => {
      const limiter = await newLimiter({ permits: 2, per: 200, queue: 6 });
      const [order, origin]: [number[], number] = [[], performance.now()];
      const call = (n: number) =>
        Uni.createFrom()
          .item(() => (order.push(n), performance.now() - origin))
          .guardedBy(limiter);
      const times = await Promise.all([0, 1, 2, 3, 4, 5].map((n) => call(n).subscribe().asPromise()));
      expect(order).toEqual([0, 1, 2, 3, 4, 5]);
      times.forEach((time, n) => expect(time).toBeGreaterThanOrEqual(200 * Math.floor(n / 2)));
    });

    it('sleep until a permit can be free, and do not poll', async () => {
      const limiter = await newLimiter({ permits: 20, queue: 20 });
      await rig.admin.hset(KEY, { used: 20, first: 0, next: 1, 0: `${(await rig.now()) + 500} 20` });
      expect(await startedOf(20, limiter)).toBe(20);
      // One to learn the wait and one after it. A timer that fires a millisecond early makes a third.
      const { byText, byHash } = await rig.scriptCalls();
      expect(byText + byHash).toBeLessThanOrEqual(3);
    });

    it('use no permit if they are cancelled while Redis is asked', async () => {
      const limiter = await newLimiter();
      const calls = [1, 2, 3].map((n) => observe(just(n).guardedBy(limiter)));
      await Promise.resolve();
      calls.slice(1).forEach((call) => call.cancel());
      await until(async () => (await rig.admin.hget(KEY, 'used')) === '1');
      expect(await rig.scriptCalls()).toEqual({ byText: 1, byHash: 1 });
      expect(await startedOf(3, await newLimiter())).toBe(2);
    });
  });

  describe('a pause', () => {
    const pausedUntil = async () => Number(await rig.admin.hget(KEY, 'pausedUntil'));

    it('holds back the other limiters of the name until it ends', async () => {
      const [one, other] = [await newLimiter(), await newLimiter({ queue: 1 }, otherPackage)];
      const origin = await rig.now();
      one.pauseFor(400);
      await until(async () => (await rig.scriptCalls()).byText === 1);
      expect(await startedOf(1, other)).toBe(1);
      expect((await rig.now()) - origin).toBeGreaterThanOrEqual(399);
    });

    it('is not cut short by a shorter one, and keeps the key for as long as it lasts', async () => {
      const [one, other] = [await newLimiter({ per: 10 }), await newLimiter({ per: 10 })];
      one.pauseFor('1h');
      await until(async () => (await pausedUntil()) > 0);
      const end = await pausedUntil();
      other.pauseFor('1s');
      await until(async () => (await rig.scriptCalls()).byText === 2);
      expect(await pausedUntil()).toBe(end);
      expect(await rig.admin.pttl(KEY)).toBeGreaterThan(HOUR - 60_000);
      expect(await startedOf(1, await newLimiter())).toBe(0);
    });
  });

  describe('the key', () => {
    it('expires when idle', async () => {
      const listener = (await rig.connect('ioredis')).client as Rig['admin'];
      await rig.admin.config('SET', 'notify-keyspace-events', 'Ex');
      await listener.subscribe('__keyevent@0__:expired');
      const expired = new Promise((resolve) => listener.on('message', (_, key) => resolve(key)));
      await startedOf(1, await newLimiter({ per: 200 }));
      expect(await expired).toBe(KEY);
      await until(async () => (await rig.admin.dbsize()) === 0);
    });

    it('is written in format 1', async () => {
      const limiter = await newLimiter();
      const before = await rig.now();
      await startedOf(2, limiter);
      const after = await rig.now();
      const stored = await rig.admin.hgetall(KEY);
      const { keepUntil } = stored;
      expect(stored).toEqual({
        used: '2',
        first: '0',
        next: '1',
        pausedUntil: '0',
        keepUntil,
        0: `${keepUntil} 2`,
        line: '',
        returnUntil: expect.stringMatching(/^\d{13}$/),
        returnBy: expect.stringMatching(/^\w+$/),
      });
      const countedAt = Number(keepUntil) - (HOUR + HOUR / 100 + 1);
      expect(countedAt).toBeGreaterThanOrEqual(before);
      expect(countedAt).toBeLessThanOrEqual(after + 1);
    });

    // Processes of other releases write these, so they must never be edited. The times are in the years 2001 and 2100.
    it.each([
      {
        holding: 'an expired grant and two that count',
        stored: {
          used: '9',
          first: '7',
          next: '10',
          pausedUntil: '1000000000000',
          keepUntil: '4102444800001',
          7: '1000000000000 3',
          8: '4102444800000 4',
          9: '4102444800001 2',
        },
        free: 4,
      },
      {
        holding: 'a grant that was given back',
        stored: {
          used: '1',
          first: '0',
          next: '2',
          pausedUntil: '0',
          keepUntil: '4102444800000',
          0: '4102444800000 0',
          1: '4102444800000 1',
        },
        free: 9,
      },
      {
        holding: 'a line, in which one place has lapsed',
        stored: {
          used: '0',
          first: '0',
          next: '0',
          pausedUntil: '0',
          keepUntil: '0',
          line: 'a1 3 1000000000000,b2 4 4102444800000',
          returnUntil: '1000000000000',
          returnBy: '*',
        },
        free: 6,
      },
      {
        holding: 'a pause',
        stored: { used: '0', first: '0', next: '0', pausedUntil: '4102444800000', keepUntil: '4102444800000' },
        free: 0,
      },
    ])('is honoured when stored in format 1 with $holding', async ({ stored, free }) => {
      await rig.admin.hset(KEY, stored);
      expect(await startedOf(20, await newLimiter({ permits: 10 }))).toBe(free);
    });
  });
});
