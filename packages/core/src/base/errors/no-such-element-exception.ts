import { ERROR_BRAND } from '../values/error-brand.js';

/** An item, or a key of a context, was required and is absent. */
export class NoSuchElementException extends Error {
  override readonly name = 'NoSuchElementException';

  /** @internal */
  get [ERROR_BRAND](): string {
    return 'NoSuchElementException';
  }
}
