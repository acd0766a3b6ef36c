import { RingBuffer } from '../src/base/queues/ring-buffer.js';
import fc from 'fast-check';

it('behaves as a queue while it wraps around, grows and empties', () => {
  const rounds = fc.array(fc.tuple(fc.constantFrom(0, 1, 7, 8, 9, 1_500), fc.constantFrom(0, 1, 5, 8, Infinity)));
  const property = fc.property(rounds, (steps) => {
    const [buffer, model] = [new RingBuffer<number>(), [] as number[]];
    let next = 0;
    for (const [pushes, shifts] of steps) {
      for (let i = 0; i < pushes; i++) {
        buffer.push(next);
        model.push(next++);
      }
      const expected = model.splice(0, shifts);
      expect(expected.map(() => buffer.shift()).join()).toBe(expected.join());
      expect(buffer.size).toBe(model.length);
      expect(model.map((_, index) => buffer.at(index)).join()).toBe(model.join());
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

it('can be used again after clear(), and shares nothing with another buffer', () => {
  const [first, second] = [new RingBuffer<string>(), new RingBuffer<string>()];
  first.push('old');
  first.clear();
  first.push('a');
  second.push('b');
  expect([first.size, first.shift(), second.shift()]).toEqual([1, 'a', 'b']);
});
