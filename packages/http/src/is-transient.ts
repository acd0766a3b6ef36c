const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];

/** `fetch` throws a `TypeError` for a bad argument too. Only the text tells a network error, and each host has its own. */
const NETWORK_MESSAGE =
  /^(fetch failed|terminated|failed to fetch|network ?error|load failed|the (network|internet) connection|network connection lost|error (sending request|reading a body)|error in input stream)/i;

/** The codes of Node's sockets and of undici and Bun, for a `fetch` that passes them on as they are. */
const NETWORK_CODE =
  /^(ECONN(RESET|REFUSED|ABORTED)|EPIPE|ETIMEDOUT|E(HOST|NET)(UNREACH|DOWN)|EAI_AGAIN|ENOTFOUND|ERR_STREAM_PREMATURE_CLOSE|UND_ERR_(SOCKET|\w+_TIMEOUT)|Connection(Refused|Closed))$/;

/** Causes that Node reports as network errors, and that another attempt would meet again. */
const LASTING_CAUSE =
  /CERT|UNABLE_TO_VERIFY|ERR_SSL_WRONG_VERSION|INVALID_(ARG|URL)|NOT_SUPPORTED|REQ_CONTENT_LENGTH|\bZ_|redirect|bad port|scheme|integrity/;

interface Failure {
  readonly name?: unknown;
  readonly message?: unknown;
  readonly code?: unknown;
  readonly status?: unknown;
  readonly cause?: Failure | null;
}

/**
 * Whether another attempt may succeed: after a timeout, a network error, or the status 408, 429, 500, 502, 503 or 504. A refusal by
 * a guard, an invalid answer, a bad certificate and an abort are not transient.
 */
export function isTransient(failure: unknown): boolean {
  if (typeof failure !== 'object' || failure === null) return false;
  // By name, since the host's errors may come from another realm, and ours from another copy of the library.
  const { name, message, code, status, cause } = failure as Failure;
  if (name === 'HttpError') return TRANSIENT_STATUSES.includes(status as number);
  if (name === 'TimeoutException' || name === 'TimeoutError') return true;
  if (typeof code === 'string' && NETWORK_CODE.test(code)) return true;
  if (name !== 'TypeError' || !NETWORK_MESSAGE.test(String(message))) return false;
  return !LASTING_CAUSE.test(String(cause?.code ?? cause?.message));
}
