// Callbacks do not belong here. If workloads shared one, the library's call site would see a single target, and
// the mixed mode would mix nothing.

/** The integers from 0 to `count - 1`, in a packed array. */
export function integers(count) {
  const array = [];
  for (let i = 0; i < count; i++) array.push(i);
  return array;
}

/** The sum of `integers(count)`, by formula, so that an expected answer shares no code with what it checks. */
export const sumBelow = (count) => (count * (count - 1)) / 2;

/** Turns one call into a run: awaits `call(0)` to `call(count - 1)`, one after another, and sums the results. */
export const oneAfterAnother = (count, call) => async () => {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += await call(i);
  return sum;
};
