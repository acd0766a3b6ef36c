import { toMillis } from '../src/base/time/duration.js';

const read = (duration: any): number => toMillis(duration, 'wait(time)');

it.each([
  [0, 0],
  [1.5, 1.5],
  [Infinity, Infinity],
  ['0s', 0],
  ['250ms', 250],
  ['2s', 2_000],
  ['1.1s', 1_100],
  ['.5s', 500],
  ['1e3ms', 1_000],
  ['5m', 300_000],
  ['1h', 3_600_000],
  ['1d', 86_400_000],
])('%p is %p milliseconds, each time it is read', (duration, millis) => {
  expect([read(duration), read(duration)]).toEqual([millis, millis]);
});

it('a Temporal.Duration is asked for its milliseconds', () => {
  const total = jest.fn(() => 90_000);
  expect(read({ total })).toBe(90_000);
  expect(total).toHaveBeenCalledWith({ unit: 'millisecond' });
});

it('a Temporal.Duration with no fixed length, or a negative one, is out of range', () => {
  const months = {
    total() {
      throw new Error('a starting point is required');
    },
  };
  expect(() => read(months)).toThrow(RangeError);
  expect(() => read({ total: () => -1 })).toThrow(RangeError);
});

it.each([-1, NaN, -Infinity, '', '5', 's', '-1s', '5 sec', '5 s', '1.5x', '1S', '1m30s'])(
  '%p is out of range',
  (duration) => {
    expect(() => read(duration)).toThrow(RangeError);
    expect(() => read(duration)).toThrow(/^wait\(time\): time must be .*'250ms'.*; got /);
  },
);

it.each([undefined, null, true, {}, new Date(0)])('%p is of the wrong type', (duration) => {
  expect(() => read(duration)).toThrow(TypeError);
});

it('texts are still read after more of them than are remembered', () => {
  const numbers = [...Array(1_000).keys()];
  expect(numbers.map((n) => read(`${n}ms`))).toEqual(numbers);
});
