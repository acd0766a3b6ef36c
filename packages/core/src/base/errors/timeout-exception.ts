/** No item arrived in time. */
export class TimeoutException extends Error {
  override readonly name = 'TimeoutException';
}
