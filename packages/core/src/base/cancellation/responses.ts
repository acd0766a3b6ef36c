/*
 * `fetch` gives its Response when the headers have come, and so its step has ended while the connection is still in use.
 * If a cancel interrupts the callback that got the Response, nobody else would close it. Only the signal of the step that
 * fetched it can do that once the body is being read, so this file remembers which signals belong to which Response.
 */

/** The controllers of each Response. `null` marks one that must stay open: it is shared, or the consumer has it. */
const signalsOf = new WeakMap<object, AbortController[] | null>();
/** Saves the look-ups in a program whose chains have never fetched. */
let anyResponse = false;

/** Looks at the item of a promise that a callback returned. */
export function noteIfResponse(item: unknown): void {
  if (typeof item === 'object' && item !== null && isResponse(item)) note(item);
}

function note(item: object): void {
  if (signalsOf.has(item)) return;
  anyResponse = true;
  signalsOf.set(item, []);
}

/** Whether `item` is a Response that a cancel may close. */
export function isClosable(item: unknown): item is Response {
  return anyResponse && signalsOf.get(item as object) != null;
}

/** Notes that the work with this signal gave `item`. */
export function linkSignal(item: unknown, controller: AbortController): void {
  if (isClosable(item)) signalsOf.get(item)!.push(controller);
}

/** If `item` is a Response, no cancel will close it from now on. */
export function keepOpen(item: unknown): void {
  if (isClosable(item)) signalsOf.set(item, null);
}

export function closeResponse(response: Response, reason: () => unknown): void {
  const controllers = signalsOf.get(response);
  if (controllers == null) return;
  keepOpen(response);
  // The body may have failed already, or be the Node stream of a `fetch` library. The chain is cancelled, so an error
  // from either is ignored.
  if (response.body?.locked === false) response.body.cancel().catch(() => {});
  for (const controller of controllers) controller.abort(reason());
}

/** Checks the tag, and avoids `instanceof`: Node loads all of `fetch` when the global `Response` is first read. */
function isResponse(item: object): boolean {
  try {
    return (item as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag] === 'Response';
  } catch {
    // A proxy may throw when its tag is read.
    return false;
  }
}
