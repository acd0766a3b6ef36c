import { describe } from '../values/describe.js';
import { isObject } from '../values/shapes.js';
import { advice } from './checks.js';

/** Checks an object of options. One that is misspelt would otherwise be ignored in silence. */
export function requireOptions<O extends object>(options: O, known: readonly (keyof O & string)[], call: string): O {
  if (!isObject(options) || typeof options === 'function') {
    throw new TypeError(advice(options, `an object such as { ${known.join(', ')} }`, call, 'options'));
  }
  const unknown = Object.keys(options).find((key) => !(known as readonly string[]).includes(key));
  if (unknown === undefined) return options;
  throw new TypeError(`${call}: there is no option ${describe(unknown)}. The options are ${known.join(', ')}`);
}
