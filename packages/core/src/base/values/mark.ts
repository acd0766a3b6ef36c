// A mark on an object, as a `WeakSet` would give. A `WeakSet` of a million entries slows every garbage collection, so the mark is a
// private field, which no other code can see.

/** Since its constructor returns `target`, the fields of a subclass are added to that. */
class Existing {
  constructor(target: object) {
    return target;
  }
}

class Marked extends Existing {
  readonly #mark = true;

  static has(target: object): boolean {
    return #mark in target;
  }
}

/** The marked objects that can take no new field. */
const frozen = new WeakSet<object>();

/** Marks `target`, and says whether it had no mark yet. */
export function markOnce(target: object): boolean {
  if (Marked.has(target) || frozen.has(target)) return false;
  // A bundler would drop `new Marked(target)` if its result went unused.
  if (Object.isExtensible(target)) return Marked.has(new Marked(target));
  frozen.add(target);
  return true;
}
