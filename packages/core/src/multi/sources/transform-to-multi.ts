import type { Scope } from '../../base/cancellation/scope.js';
import { map } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import { Switch } from '../links/switch.js';
import type { Sink, Source } from '../protocol.js';
import { toSource } from '../to-source.js';
import { Deferred } from './deferred.js';
import { ReadySource } from './ready-source.js';

/** Runs a Uni at subscription, and is then the stream that it gives. Demand waits; a cancel reaches whichever runs. */
export class StreamFromUni<T> implements Source<T> {
  constructor(private readonly node: UniNode<Source<T>>) {}

  subscribe(downstream: Sink<T>): void {
    const sink = new Switch(downstream);
    sink.outlet.open();
    sink.switchAfter(this.node);
  }
}

/** The stream that a user's `mapper` makes of a Uni's item. */
export function transformToMulti<T, R>(
  node: UniNode<T>,
  mapper: (item: T, scope: Scope) => unknown,
  call: string,
): Source<R> {
  const streamOf = (item: T): Source<R> =>
    new Deferred((scope) => {
      const source = toSource<R>(mapper(item, scope), call);
      // An array or a range means that the mapper's work is done, so a cancel must not close a Response that it was
      // given.
      if (!(source instanceof ReadySource)) scope.receive(item);
      return source;
    });
  return new StreamFromUni(map(node, streamOf));
}
