/** The built-in type of a value, such as 'Map'. Unlike `instanceof`, it holds across realms, and Jest has two. */
export function kindOf(value: object): string {
  return value instanceof Error ? 'Error' : Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** Whether `value` is an object literal of any realm, or has no prototype. */
export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** The enumerable keys, symbols too. */
export function keysOf(value: object): (string | symbol)[] {
  return Reflect.ownKeys(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));
}
