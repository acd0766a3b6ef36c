import { Outlet } from '../links/outlet.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Source } from '../protocol.js';
import { ArraySource } from './array.js';

// The sources that have no items.

export const EMPTY: Source<never> = new ArraySource([]);

export const NOTHING: Source<never> = { subscribe: (downstream) => downstream.onSubscribe(NO_SUBSCRIPTION) };

export class Failed implements Source<never> {
  constructor(private readonly supplier: () => unknown) {}

  subscribe(downstream: Sink<never>): void {
    const outlet = new Outlet(downstream, { onRequest() {}, onCancel() {} });
    outlet.open();
    if (outlet.closed) return;
    let failure: unknown;
    try {
      failure = this.supplier();
    } catch (thrown) {
      failure = thrown;
    }
    outlet.fail(failure);
  }
}
