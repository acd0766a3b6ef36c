type Fields = Record<PropertyKey, unknown>;

/** The pairs that are being compared further up. Meeting one again is a cycle, which adds no difference. */
type Open = Map<object, Set<object>>;

/**
 * Whether two values have the same structure: primitives as in a `Set`; arrays, maps, sets, dates, errors and binary data
 * by their content; other objects by class and fields. One whose state is hidden, such as a promise, equals only itself.
 */
export function equal(a: unknown, b: unknown, open: Open = new Map()): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  const partners = open.get(a) ?? new Set();
  if (partners.has(b)) return true;
  open.set(a, partners.add(b));
  const isEqual = equalObjects(a, b, (x, y) => equal(x, y, open));
  partners.delete(b);
  return isEqual;
}

/** Types are told by their tag and name, which hold across realms. */
function equalObjects(a: object, b: object, same: (a: unknown, b: unknown) => boolean): boolean {
  const tag = tagOf(a);
  if (tag !== tagOf(b)) return false;
  if (tag === 'Array' || (ArrayBuffer.isView(a) && tag !== 'DataView'))
    return equalLists(a as unknown[], b as unknown[], same);
  if (classOf(a) !== classOf(b)) return false;
  switch (tag) {
    case 'ArrayBuffer':
      return same(new Uint8Array(a as ArrayBuffer), new Uint8Array(b as ArrayBuffer));
    case 'Date':
      return Object.is(Number(a), Number(b));
    case 'RegExp':
    case 'URL':
      return String(a) === String(b);
    case 'Map':
    case 'Set':
      return equalCollections(a as Set<unknown>, b as Set<unknown>, same);
    case 'Error':
      return (
        ['name', 'message', 'cause', 'errors'].every((key) => same((a as Fields)[key], (b as Fields)[key])) &&
        equalFields(a, b, same)
      );
    default:
      return tag === 'Object' && (classOf(a) === 'Object' || Object.keys(a).length > 0) && equalFields(a, b, same);
  }
}

function equalLists(a: unknown[], b: unknown[], same: (a: unknown, b: unknown) => boolean): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!same(a[i], b[i])) return false;
  return true;
}

function equalFields(a: object, b: object, same: (a: unknown, b: unknown) => boolean): boolean {
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && same((a as Fields)[key], (b as Fields)[key]))
  );
}

/** In any order. Only entries whose key is not in both need a search. */
function equalCollections(
  a: Set<unknown> | Map<unknown, unknown>,
  b: Set<unknown> | Map<unknown, unknown>,
  same: (a: unknown, b: unknown) => boolean,
): boolean {
  if (a.size !== b.size) return false;
  const unmatched = [...b.entries()].filter(([key]) => !a.has(key));
  return [...a.entries()].every((entry) => {
    if (b.has(entry[0])) return !('get' in b) || same(entry[1], b.get(entry[0]));
    const index = unmatched.findIndex((other) => same(entry, other));
    return index >= 0 && unmatched.splice(index, 1).length > 0;
  });
}

function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function classOf(value: object): string {
  return (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? 'Object';
}
