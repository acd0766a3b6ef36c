import { react } from '../node.js';
import type { UniNode } from '../node.js';
import { runDetached } from '../side-run.js';

export function onCancellation<T>(upstream: UniNode<T>, finalizer: UniNode<unknown>): UniNode<T> {
  return react(upstream, { onCancel: (context) => runDetached(finalizer, context) });
}
