import { SCRIPT } from '../src/script.js';
import { Rig } from './support/rig.js';

let rig: Rig;
beforeEach(async () => void (rig = await Rig.start()));

const HOUR = 3_600_000;

/** Runs the script with a limit of 5. Permits count for an hour, and can come back within a minute. */
async function takeAs(limiter: string, wanted: number, ...givenBack: number[]) {
  const args = [limiter, 5, wanted, 100, HOUR, 0, 1_000, 60_000, ...givenBack];
  const [count, id, expiry, wait] = (await rig.admin.eval(SCRIPT, 1, 'key', ...args)) as number[];
  return { count, id, expiry, wait };
}

const take = (wanted: number, ...givenBack: number[]) => takeAs('a', wanted, ...givenBack);

describe('the script', () => {
  it('takes permits back once, though a client that reconnects may send them twice', async () => {
    const { id, expiry } = await take(5);
    await take(0, id, expiry, 3);
    await take(0, id, expiry, 3);
    expect((await take(5)).count).toBe(2);
  });

  it('takes nothing back from a grant that only has the same id, as after the key was lost', async () => {
    const { id, expiry } = await take(5);
    expect((await take(5, id, expiry - 1, 0)).count).toBe(0);
  });

  it('keeps permits that come free for the limiter that has waited longest, whoever asks first', async () => {
    const { id, expiry } = await takeAs('near', 5);
    await takeAs('far', 3);
    await takeAs('near', 5);
    expect((await takeAs('near', 5, id, expiry, 0)).count).toBe(2);
    expect((await takeAs('far', 3)).count).toBe(3);
  });

  it('sends a limiter to the end of the line once it was served', async () => {
    const { id, expiry } = await takeAs('a', 9);
    await takeAs('b', 9);
    await takeAs('c', 0, id, expiry, 4);
    expect([(await takeAs('b', 9)).count, (await takeAs('a', 4)).count]).toEqual([0, 1]);
    await takeAs('c', 0, id, expiry, 3);
    expect([(await takeAs('a', 3)).count, (await takeAs('b', 9)).count]).toEqual([0, 1]);
  });

  it("tells a limiter to ask again once another's unused permits can be back, and not for its own", async () => {
    await takeAs('a', 5);
    expect((await takeAs('a', 1)).wait).toBeGreaterThan(HOUR / 2);
    expect((await takeAs('b', 1)).wait).toBeLessThanOrEqual(60_001);
  });

  it('stores nothing for a probe', async () => {
    await take(0);
    expect(await rig.admin.dbsize()).toBe(0);
  });
});
