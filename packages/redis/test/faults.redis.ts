import { RateLimiter, RejectedExecutionException } from 'mutiny-ts';
import type { Guard } from 'mutiny-ts';
import { RedisRateLimiter } from 'mutiny-ts/redis';
import { PACKAGES } from './support/clients.js';
import { peak, startLoad } from './support/load.js';
import type { Start } from './support/load.js';
import { afterTest, Rig, startedOf, until } from './support/rig.js';
import { PERSISTENT } from './support/server.js';
import type { Server } from './support/server.js';

const FAULTS: { fault: string; begin(server: Server): unknown; end(server: Server): unknown }[] = [
  { fault: 'killed and restarted', begin: (server) => server.kill(), end: (server) => server.run() },
  { fault: 'frozen and thawed', begin: (server) => server.freeze(), end: (server) => server.thaw() },
  {
    fault: 'frozen, killed and restarted',
    begin: (server) => server.freeze(),
    end: (server) => server.kill().then(() => server.run()),
  },
];
const [permits, per] = [10, 300];

beforeEach(() => void jest.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => void jest.restoreAllMocks());

describe.each(PACKAGES)('with a client of %s', (from) => {
  describe.each(FAULTS)('when the server is $fault under load', ({ begin, end }) => {
    /** Goes through the fault. It lasts for more timeouts than the limiter leaves commands unanswered. */
    async function suffer(whenUnavailable?: Guard) {
      const rig = await Rig.start(...PERSISTENT);
      const { client } = await rig.connect(from);
      const [starts, failures]: [Start[], Error[]] = [[], []];
      const options = { client, name: 'partner', permits, per, timeout: 150, whenUnavailable };
      afterTest(
        startLoad(
          options,
          (start) => starts.push(start),
          (failure) => failures.push(failure),
        ),
      );
      await until(() => starts.length > permits);

      await begin(rig.server);
      failures.length = 0;
      await until(() => failures.length >= (whenUnavailable ? 120 : 20));
      const refusals = [...failures];

      await end(rig.server);
      const startsBefore = starts.length;
      await until(() => starts.length > startsBefore + 2 * permits);
      return { starts, refusals };
    }

    it('calls fail with the cause, start again by themselves, and never pass the limit', async () => {
      const { starts, refusals } = await suffer();
      for (const refusal of refusals) {
        expect(refusal).toBeInstanceOf(RejectedExecutionException);
        expect(refusal).toMatchObject({
          message: expect.stringContaining('cannot use Redis'),
          cause: { message: expect.any(String) },
        });
      }
      expect(peak(starts, per)).toBeLessThanOrEqual(permits);
    });

    it('whenUnavailable decides meanwhile, and Redis again afterwards', async () => {
      // Its few permits do not come back, so the calls that start after the fault are Redis's.
      const { starts, refusals } = await suffer(new RateLimiter({ name: 'local', permits: 2, per: '1h' }));
      for (const { message } of refusals) expect(message).toMatch(/local.* of 2 calls/);
      expect(peak(starts, per)).toBeLessThanOrEqual(permits + 2);
    });
  });

  it.each([
    ['keeps the count if the server is persistent', PERSISTENT, 1],
    ['forgets the count if the server is not persistent', [], 3],
  ])('a restart has the script loaded again, and %s', async (_, flags, free) => {
    const rig = await Rig.start(...flags);
    const { client, ping } = await rig.connect(from);
    const limiter = new RedisRateLimiter({ client, name: 'partner', permits: 3, per: '1h', timeout: '20s' });
    expect(await startedOf(2, limiter)).toBe(2);
    await rig.server.kill();
    await rig.server.run();
    await until(() => ping().then(Boolean, () => false));
    expect(await startedOf(5, limiter)).toBe(free);
  });

  it('permits that a frozen server grants to calls that have failed are given back', async () => {
    const rig = await Rig.start();
    const { client } = await rig.connect(from);
    const limiter = new RedisRateLimiter({ client, name: 'partner', permits: 3, per: '1h', timeout: 50 });
    rig.server.freeze();
    await expect(startedOf(3, limiter)).rejects.toThrow('Redis did not answer within 50 ms');
    rig.server.thaw();
    const counts = () => rig.admin.hmget('mutiny-ts:rate-limit:1:partner', 'next', 'used');
    await until(async () => (await counts()).join() === '1,0');
  });
});
