import { describe } from '../values/describe.js';
import { hasMethod } from '../values/shapes.js';

/** For each method whose callback starts work, the one that takes a plain value. */
const PLAIN: Record<string, string> = {
  andSwitchTo: 'andContinueWith',
  call: 'invoke',
  chain: 'map',
  concatMap: 'map',
  deferred: 'item',
  flatMap: 'map',
  promise: 'item',
  recoverWithMulti: 'recoverWithItem',
  recoverWithUni: 'recoverWithItem',
  switchTo: 'continueWith',
  uni: 'item',
  withUni: 'with',
};

/** The failure for a callback that returned the wrong kind of thing. It names the method that was probably meant. */
export function wrongResult(value: unknown, expected: string, call: string): TypeError {
  const method = /(\w+)\([^(]*$/.exec(call)?.[1] ?? '';
  const plain = method.startsWith('transformTo') ? 'transform' : PLAIN[method];
  let hint = plain ? `. For a plain value, use ${plain}()` : '';
  if (hasMethod(value, Symbol.asyncIterator) || hasMethod(value, 'subscribe')) {
    hint = '. For a stream, use transformToMulti(), or collect() it into a Uni';
  }
  return new TypeError(`${call}: the callback must return ${expected}; got ${describe(value)}${hint}`);
}
