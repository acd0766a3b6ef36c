import { BackPressureFailure } from '../errors/back-pressure-failure.js';
import { ownFailure } from '../errors/own-failures.js';

/** How many items a buffer holds unless the caller sets its size. */
export const DEFAULT_BUFFER_LIMIT = 1_048_576;

export function overflow(operator: string, limit: number, remedy: string): BackPressureFailure {
  return ownFailure(new BackPressureFailure(`${operator}: the buffer is full, with ${limit} items. ${remedy}`));
}
