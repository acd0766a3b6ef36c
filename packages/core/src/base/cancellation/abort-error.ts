/** What the host's own `abort()` would give as the reason, with a `cause` if the cancel has one. */
export function abortError(cause: unknown): Error {
  const error = new DOMException('This operation was aborted', 'AbortError');
  // Only some hosts take a cause in the constructor.
  if (cause !== undefined) Object.defineProperty(error, 'cause', { value: cause, writable: true, configurable: true });
  return error;
}
