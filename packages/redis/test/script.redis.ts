import { SCRIPT } from '../src/script.js';
import { Rig } from './support/rig.js';

let rig: Rig;
beforeEach(async () => void (rig = await Rig.start()));

/** Runs the script with a limit of 5 and permits that count for an hour. */
async function take(wanted: number, ...givenBack: number[]) {
  const reply = await rig.admin.eval(SCRIPT, 1, 'key', 5, wanted, 3_600_000, 0, ...givenBack);
  const [count, id, expiry] = reply as number[];
  return { count, id, expiry };
}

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

  it('stores nothing for a probe', async () => {
    await take(0);
    expect(await rig.admin.dbsize()).toBe(0);
  });
});
