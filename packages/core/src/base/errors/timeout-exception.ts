import { ERROR_BRAND } from '../values/error-brand.js';

/** No item arrived in time. */
export class TimeoutException extends Error {
  override readonly name = 'TimeoutException';

  /** @internal */
  get [ERROR_BRAND](): string {
    return 'TimeoutException';
  }
}
