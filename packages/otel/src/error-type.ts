import { isObject } from '@mutiny-ts/core/base';

/** The value of `error.type`, which must have few values: the failure's class, and never its message. */
export function errorType(failure: unknown): string {
  return isObject(failure) && typeof failure.name === 'string' ? failure.name : '_OTHER';
}
