import { Job } from '../../base/cancellation/job.js';
import { Context } from '../../base/context/context.js';
import { connect } from '../links/connect.js';
import type { Source } from '../protocol.js';
import { Multicast } from './multicast.js';

/** Subscribes to the upstream now, and for good. */
export function toHotStream<T>(upstream: Source<T>): Source<T> {
  const multicast = new Multicast<T>('toHotStream()');
  connect(upstream, {
    job: new Job(Context.empty(), undefined),
    depth: 0,
    onSubscribe: (subscription) => subscription.request(Infinity),
    onItem: (item) => multicast.emit(item),
    onFailure: (failure) => multicast.end({ failure }),
    onCompletion: () => multicast.end('completion'),
  });
  return multicast;
}
