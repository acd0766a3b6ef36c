import { Context, TimeoutException, Uni } from 'mutiny-ts';
import type { UniAwait } from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { failing, just, ManualUni, oops } from '../support/uni-probes.js';

useFakeHost();

describe.each<[string, (group: UniAwait<unknown>) => Promise<unknown>]>([
  ['indefinitely', (group) => group.indefinitely()],
  ['atMost', (group) => group.atMost('1s')],
])('%s', (_, wait) => {
  it('settles as the Uni does', async () => {
    await expect(wait(just(1).await())).resolves.toBe(1);
    await expect(wait(failing(undefined).await())).rejects.toBeUndefined();
  });

  it('starts at once, and on abort cancels the source and rejects with the reason', async () => {
    const source = new ManualUni();
    const controller = new AbortController();
    const promise = wait(source.uni.await({ signal: controller.signal }));
    controller.abort(oops);
    expect([source.cancelled, jest.getTimerCount()]).toEqual([1, 0]);
    await expect(promise).rejects.toBe(oops);
  });

  it('hands on the context of await and of awaitUsing', async () => {
    const context = Context.empty();
    const uni = Uni.createFrom().context(just);
    expect(await wait(uni.await({ context }))).toBe(context);
    expect(await wait(uni.awaitUsing(context))).toBe(context);
  });
});

it('atMost cancels the source and rejects when the time is up', async () => {
  const source = new ManualUni();
  const promise = source.uni.await().atMost('1s');
  jest.advanceTimersByTime(999);
  expect(source.cancelled).toBe(0);
  jest.advanceTimersByTime(1);
  expect(source.cancelled).toBe(1);
  await expect(promise).rejects.toBeInstanceOf(TimeoutException);
});
