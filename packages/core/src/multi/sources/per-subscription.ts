import type { Context } from '../../base/context/context.js';
import { connect } from '../links/connect.js';
import type { Source } from '../protocol.js';

/** Builds a chain anew for each subscription, so that its callbacks can keep state. `build` must not throw. */
export function perSubscription<T>(build: (context: Context) => Source<T>): Source<T> {
  return { subscribe: (downstream) => connect(build(downstream.job.context), downstream) };
}
