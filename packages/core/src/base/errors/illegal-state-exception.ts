import { ERROR_BRAND } from '../values/error-brand.js';

/** An object was used in a way that its state does not allow, or a neighbour broke the protocol. */
export class IllegalStateException extends Error {
  override readonly name = 'IllegalStateException';

  /** @internal */
  get [ERROR_BRAND](): string {
    return 'IllegalStateException';
  }
}
