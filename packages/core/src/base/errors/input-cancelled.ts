/**
 * What the input of a plugged async generator fails with when its output is cancelled. It only carries that cancel, so a
 * Multi neither retries it nor recovers from it, and it is never reported.
 */
export class InputCancelled extends Error {
  override readonly name = 'AbortError';
}
