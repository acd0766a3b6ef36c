import { reportDropped } from '../../base/errors/report.js';

/** How a stream ended, for a link that cannot pass the end on yet. */
export type End = 'completion' | { readonly failure: unknown };

export function sendEnd(end: End, to: { complete(): void; fail(failure: unknown): void }): void {
  if (end === 'completion') to.complete();
  else to.fail(end.failure);
}

/** For an end that will never be passed on, so that a failure is not lost in silence. */
export function dropEnd(end: End | undefined): void {
  if (typeof end === 'object') reportDropped(end.failure, 'late');
}
