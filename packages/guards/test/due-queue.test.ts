import fc from 'fast-check';
import { DueQueue } from '../src/due-queue.js';

it('an item comes out once, from its due time on', () => {
  const queue = new DueQueue();
  const item = { due: 5 };
  queue.add(item);
  expect([4, 5, 5].map((now) => queue.takeDue(now))).toEqual([undefined, item, undefined]);
});

it('any mix of adding and taking gives the earliest item that is due, and loses none', () => {
  const steps = fc.array(fc.record({ adds: fc.array(fc.nat(30)), now: fc.nat(30) }), { maxLength: 30, size: 'max' });
  const property = fc.property(steps, (plan) => {
    const queue = new DueQueue();
    const sorted: number[] = [];
    for (const { adds, now } of plan) {
      for (const due of adds) queue.add({ due });
      sorted.push(...adds);
      sorted.sort((a, b) => a - b);
      expect(queue.takeDue(now)?.due).toBe(sorted[0] <= now ? sorted.shift() : undefined);
    }
    expect(sorted.map(() => queue.takeDue(Infinity)?.due)).toEqual(sorted);
    expect(queue.takeDue(Infinity)).toBeUndefined();
  });
  fc.assert(property, { seed: 21 });
});
