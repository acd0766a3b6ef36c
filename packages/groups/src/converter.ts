import { advice, hasMethod } from '@mutiny-ts/core/base';

/** Turns another library's value into one of ours: a function, or an object with a `from` method. */
export type Converter<From, To> = ((instance: From) => To) | { from(instance: From): To };

export function convert<From, To>(converter: Converter<From, To>, instance: From): To {
  if (typeof converter === 'function') return converter(instance);
  if (hasMethod(converter, 'from')) return converter.from(instance);
  const expected = 'a function, or an object with a from method';
  throw new TypeError(advice(converter, expected, 'createFrom().converter(converter, instance)'));
}
