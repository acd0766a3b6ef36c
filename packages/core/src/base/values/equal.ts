import { isPlain, keysOf, kindOf } from './kind.js';

type Collection = Map<unknown, unknown> | Set<unknown>;

/**
 * Compares by structure, and primitives as a `Set` does. A tuple equals an array; other objects must be of one class. A
 * Map or a Set has no order. An object whose state is hidden, such as a promise or one with private fields only, equals
 * only itself. Beside public fields, private ones cannot be detected, and do not count.
 */
export function equal(a: unknown, b: unknown): boolean {
  return new Comparison().equal(a, b);
}

class Comparison {
  /** The pairs that are being compared. Meeting one again means a cycle, and the pair then counts as equal. */
  private readonly open = new Map<object, Set<object>>();

  equal(a: unknown, b: unknown): boolean {
    if (a === b || Object.is(a, b)) return true;
    if (!isStructured(a) || !isStructured(b)) return false;
    const kind = kindOf(a);
    if (kind !== kindOf(b)) return false;
    if (ArrayBuffer.isView(a) && kind !== 'DataView') return this.sameElements(a as Uint8Array, b as Uint8Array);
    const partners = this.open.get(a) ?? new Set();
    if (partners.has(b)) return true;
    this.open.set(a, partners.add(b));
    const result = this.sameContent(kind, a, b) && this.sameProperties(a, b);
    partners.delete(b);
    if (partners.size === 0) this.open.delete(a);
    return result;
  }

  /** What the enumerable properties do not show. The casts follow from the kind, which both share. */
  private sameContent(kind: string, a: object, b: object): boolean {
    const sameAt = (key: string): boolean => this.equal(Reflect.get(a, key), Reflect.get(b, key));
    // By name, since each realm has built-in classes of its own.
    const isOneClass = a.constructor?.name === b.constructor?.name;
    switch (kind) {
      case 'Array':
        return sameAt('length');
      case 'Error':
        return isOneClass && ['name', 'message', 'cause', 'errors'].every(sameAt);
      case 'Map':
      case 'Set':
        return isOneClass && this.sameEntries(a as Collection, b as Collection);
      case 'Date':
      case 'Number':
      case 'String':
      case 'Boolean':
        return isOneClass && this.equal(a.valueOf(), b.valueOf());
      case 'RegExp':
      case 'URL':
      case 'URLSearchParams':
        return isOneClass && String(a) === String(b);
      case 'ArrayBuffer':
        return this.sameElements(new Uint8Array(a as ArrayBuffer), new Uint8Array(b as ArrayBuffer));
      case 'DataView':
        return this.sameElements(bytesOf(a as DataView), bytesOf(b as DataView));
      case 'Promise':
      case 'WeakMap':
      case 'WeakSet':
      case 'WeakRef':
        return false;
      default:
        if (isPlain(a) && isPlain(b)) return true;
        // An instance with no public field has hidden state, which cannot be compared. Symbol keys do not count as
        // fields, since Node adds its own to some objects.
        return Object.getPrototypeOf(a) === Object.getPrototypeOf(b) && Object.keys(a).length > 0;
    }
  }

  private sameProperties(a: object, b: object): boolean {
    const keys = keysOf(a);
    return (
      keys.length === keysOf(b).length &&
      keys.every((key) => isEnumerable(b, key) && this.equal(Reflect.get(a, key), Reflect.get(b, key)))
    );
  }

  private sameElements(a: ArrayLike<unknown>, b: ArrayLike<unknown>): boolean {
    if (a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!this.equal(a[i], b[i])) return false;
    return true;
  }

  /** Keys are looked up. Only an object key that this leaves without a partner needs a search. */
  private sameEntries(a: Collection, b: Collection): boolean {
    if (a.size !== b.size) return false;
    const valueIn = (from: Collection, key: unknown): unknown => ('get' in from ? from.get(key) : undefined);
    const left = new Set<unknown>();
    for (const key of a.keys()) {
      if (b.has(key) && this.equal(valueIn(a, key), valueIn(b, key))) continue;
      if (!isStructured(key)) return false;
      left.add(key);
    }
    if (left.size === 0) return true;
    const right = [...b.keys()].filter((key) => left.has(key) || !a.has(key));
    return [...left].every((key) => {
      const index = right.findIndex(
        (other) => other !== key && this.equal(key, other) && this.equal(valueIn(a, key), valueIn(b, other)),
      );
      return index >= 0 && right.splice(index, 1).length > 0;
    });
  }
}

function isStructured(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function isEnumerable(value: object, key: string | symbol): boolean {
  return Object.prototype.propertyIsEnumerable.call(value, key);
}

function bytesOf(view: DataView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
