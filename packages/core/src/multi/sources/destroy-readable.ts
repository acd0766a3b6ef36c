interface NodeReadable {
  destroy(): unknown;
  socket?: unknown;
  req?: { upgradeOrConnect?: unknown };
  _consuming?: unknown;
  _dumped?: unknown;
}

/**
 * Destroys a Node stream as its own iterator and `pipeline` do. A server's request would take its socket with it, and the
 * response needs that. An HTTP/2 request leaves its connection alone anyway.
 */
export function destroyReadable(stream: NodeReadable): void {
  if (!isServerRequest(stream)) return void stream.destroy();
  const { socket } = stream;
  stream.socket = null;
  stream.destroy();
  // The handler may still want the client's address.
  stream.socket = socket;
}

/** Node's own test. A client's response is of the same class, and must close its socket. */
function isServerRequest({ _consuming, _dumped, req }: NodeReadable): boolean {
  return typeof _consuming === 'boolean' && typeof _dumped === 'boolean' && req?.upgradeOrConnect === undefined;
}
