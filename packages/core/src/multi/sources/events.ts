import { advice } from '../../base/checks/checks.js';
import { hasMethod } from '../../base/values/shapes.js';
import type { Source } from '../protocol.js';
import { EmitterSource } from './emitter.js';

type Name = string | symbol;
type Listener = (event: never) => void;

/** The part of Node's `EventEmitter` that is needed to listen to it. */
export interface EventEmitterLike {
  on(name: never, listener: never): unknown;
  off(name: never, listener: never): unknown;
}

/** The part of an `EventTarget` that is needed to listen to it. */
export interface EventTargetLike {
  addEventListener(name: never, listener: never): unknown;
  removeEventListener(name: never, listener: never): unknown;
}

/** The options of `Multi.createFrom().events`. */
export interface EventOptions {
  /** The event that completes the stream. By default none does. */
  readonly endsOn?: string | symbol;
  /** The event that fails it. By default that is `'error'` for an emitter, and none for a target; `null` is none too. */
  readonly failsOn?: string | symbol | null;
  /** How many events may wait for demand, by default 1,048,576. */
  readonly bufferSize?: number;
}

export function fromEvents<T>(
  target: EventEmitterLike | EventTargetLike,
  name: Name,
  options: EventOptions,
  size: number,
): Source<T> {
  // What is both, as Node's MessagePort is, counts as a target: the types say so, and it then acts as in a browser.
  const isTarget = hasMethod(target, 'addEventListener') && typeof name === 'string';
  const isEmitter = !isTarget && hasMethod(target, 'on') && hasMethod(target, 'off');
  const [add, remove] = isEmitter ? ['on', 'off'] : ['addEventListener', 'removeEventListener'];
  if (!hasMethod(target, add) || !hasMethod(target, remove)) {
    throw new TypeError(
      advice(target, 'an EventEmitter or an EventTarget', 'Multi.createFrom().events(target, name, options)'),
    );
  }
  const methods = target as unknown as Record<string, (name: Name, listener: Listener) => void>;
  const { endsOn, failsOn = isEmitter && name !== 'error' && endsOn !== 'error' ? 'error' : null } = options;
  const remedy =
    'Events cannot be slowed down: consume faster, raise bufferSize, or choose what to drop with onOverflow()';

  return new EmitterSource<T>(
    (emitter) => {
      const listen = (event: Name, listener: Listener): void => {
        methods[add](event, listener);
        emitter.onTermination(() => methods[remove](event, listener));
      };
      // An EventTarget gives a meaning to what a listener returns, in Node at least.
      listen(name, (event) => void emitter.emit(event));
      if (endsOn !== undefined) listen(endsOn, emitter.complete);
      if (failsOn !== null) listen(failsOn, emitter.fail);
    },
    { size, operator: 'Multi.createFrom().events()', remedy },
  );
}
