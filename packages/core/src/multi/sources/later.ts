import type { Scope } from '../../context/scope.js';
import { toSource } from '../../interop/to-source.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { ReadySource } from '../../protocol/ready-source.js';
import { map } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import { Switch } from '../switch.js';
import { Deferred } from './deferred.js';

/** Runs a Uni at subscription, and is then the stream that it gives. Demand waits; a cancel reaches whichever runs. */
export class Later<T> implements Source<T> {
  constructor(private readonly node: UniNode<Source<T>>) {}

  subscribe(downstream: Sink<T>): void {
    const sink = new Switch(downstream);
    sink.outlet.open();
    sink.switchAfter(this.node);
  }
}

/** The stream that a user's `mapper` makes of a Uni's item. */
export function streamAfter<T, R>(
  node: UniNode<T>,
  mapper: (item: T, scope: Scope) => unknown,
  call: string,
): Source<R> {
  const streamOf = (item: T): Source<R> =>
    new Deferred((scope) => {
      const source = toSource<R>(mapper(item, scope), call);
      // An array or a range is no work in progress, so a cancel does not interrupt the mapper.
      if (!(source instanceof ReadySource)) scope.receive(item);
      return source;
    });
  return new Later(map(node, streamOf));
}
