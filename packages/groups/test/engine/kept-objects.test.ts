import { createHook } from 'node:async_hooks';
import { Multi, Uni } from 'mutiny-ts';
import { turn } from '../support/host.js';

const uni = Uni.createFrom();

async function collect(): Promise<void> {
  for (let i = 0; i < 3; i++) {
    await turn();
    gc!();
  }
  await turn();
}

it('adds one reaction to a promise that outlives many chains', async () => {
  const shutdown = new Promise(() => {});
  const then = jest.spyOn(shutdown, 'then');
  for (let n = 0; n < 100; n++) await Uni.combine().any().of(uni.item(n), shutdown);
  expect(then).toHaveBeenCalledTimes(1);
});

it('tells the destroy hook of its async resources, by which cls-hooked frees its stores', async () => {
  const alive = new Set<number>();
  const hook = createHook({
    init: (id, type) => void (type === 'mutiny-ts' && alive.add(id)),
    destroy: (id) => void alive.delete(id),
  }).enable();
  for (let n = 0; n < 100; n++) await uni.emitter((emitter) => emitter.complete(1));
  await collect();
  hook.disable();
  expect(alive.size).toBeLessThan(10);
});

it('keeps no more items than replaying().upTo(n) says', async () => {
  const seen: WeakRef<object>[] = [];
  const source = Multi.createFrom()
    .range(0, 5)
    .map((n) => ({ n }))
    .invoke((item) => seen.push(new WeakRef(item)));
  const replay = Multi.createBy().replaying().upTo(2).ofMulti(source);
  await replay.collect().count();
  await collect();
  expect(seen.flatMap((item) => item.deref() ?? [])).toEqual(await replay.collect().asList());
});
