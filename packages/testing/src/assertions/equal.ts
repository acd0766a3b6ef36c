import { isPlain, keysOf, kindOf } from './kind.js';

/** An item as a test may write it: a plain array stands for a tuple, at any depth. */
export type Expected<T> = T | (T extends readonly unknown[] ? ExpectedArray<T> : T extends object ? Fields<T> : never);
type ExpectedArray<T extends readonly unknown[]> = readonly Expected<T[number]>[];
type Fields<T> = { readonly [K in keyof T]: Expected<T[K]> };

/** Compares by structure. A tuple equals an array; other objects must be of one class. A Map or a Set has no order. */
export function equal(a: unknown, b: unknown): boolean {
  return new Comparison().equal(a, b);
}

class Comparison {
  /** The pairs that are being compared. Meeting one again closes a cycle, which shows no difference. */
  private readonly open: [object, object][] = [];

  equal(a: unknown, b: unknown): boolean {
    if (a === b || Object.is(a, b)) return true;
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
    if (kindOf(a) !== kindOf(b)) return false;
    if (this.open.some(([left, right]) => left === a && right === b)) return true;
    this.open.push([a, b]);
    const result = this.sameContent(a, b) && this.sameProperties(a, b);
    this.open.pop();
    return result;
  }

  /** What the enumerable properties do not show. The casts follow from the kind, which both share. */
  private sameContent(a: object, b: object): boolean {
    const sameAt = (key: string): boolean => this.equal(Reflect.get(a, key), Reflect.get(b, key));
    switch (kindOf(a)) {
      case 'Object':
        return (isPlain(a) && isPlain(b)) || Object.getPrototypeOf(a) === Object.getPrototypeOf(b);
      case 'Array':
        return sameAt('length');
      case 'Error':
        return a.constructor.name === b.constructor.name && ['name', 'message', 'cause', 'errors'].every(sameAt);
      case 'Map':
      case 'Set':
        return this.sameMembers([...(a as Iterable<unknown>)], [...(b as Iterable<unknown>)]);
      case 'Date':
      case 'Number':
      case 'String':
      case 'Boolean':
        return this.equal(a.valueOf(), b.valueOf());
      case 'RegExp':
      case 'URL':
      case 'URLSearchParams':
        return String(a) === String(b);
      case 'ArrayBuffer':
        return this.equal(new Uint8Array(a as ArrayBuffer), new Uint8Array(b as ArrayBuffer));
      case 'DataView':
        return this.equal(bytesOf(a as DataView), bytesOf(b as DataView));
      default:
        // With no properties, it is something like a promise, whose state is hidden. That equals only itself.
        return ArrayBuffer.isView(a) || keysOf(a).length > 0;
    }
  }

  private sameProperties(a: object, b: object): boolean {
    const keys = keysOf(a);
    return (
      keys.length === keysOf(b).length &&
      keys.every((key) => Object.hasOwn(b, key) && this.equal(Reflect.get(a, key), Reflect.get(b, key)))
    );
  }

  private sameMembers(members: unknown[], unmatched: unknown[]): boolean {
    if (members.length !== unmatched.length) return false;
    return members.every((member) => {
      const index = unmatched.findIndex((other) => this.equal(member, other));
      return index >= 0 && unmatched.splice(index, 1).length > 0;
    });
  }
}

function bytesOf(view: DataView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
