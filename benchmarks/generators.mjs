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
