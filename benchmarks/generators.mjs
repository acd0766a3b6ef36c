// The operators that a program with no library writes for itself.

export async function* filter(source, predicate) {
  for await (const item of source) if (predicate(item)) yield item;
}

export async function* map(source, mapper) {
  for await (const item of source) yield mapper(item);
}

export async function* concatMap(source, mapper) {
  for await (const item of source) yield* mapper(item);
}

export async function* scan(source, seed, step) {
  let state = seed;
  for await (const item of source) yield (state = step(state, item));
}

/** `left` and `right` are iterators, synchronous or not. */
export async function* zip(left, right, combine) {
  try {
    for (;;) {
      const x = await left.next();
      const y = await right.next();
      if (x.done || y.done) return;
      yield combine(x.value, y.value);
    }
  } finally {
    await left.return?.();
    await right.return?.();
  }
}
