import { ERROR_BRAND } from '../values/error-brand.js';

/** Items came faster than the subscriber asked for them, and there was no room left to keep them. */
export class BackPressureFailure extends Error {
  override readonly name = 'BackPressureFailure';

  /** @internal */
  get [ERROR_BRAND](): string {
    return 'BackPressureFailure';
  }
}
