import type { Multi } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';

// Exported with no annotation, so that the user's own declarations must be able to name each type.
export const bus = new EventBus();
export const orders = topic<{ id: number }>('orders');
export const subscription = bus.subscribe(orders, (order, { signal }) => signal.aborted || order.id);

export const stream: Multi<{ id: number }> = bus.on(orders);
// @ts-expect-error: this would compile if the types had decayed to `any`.
void bus.publish(orders, { id: '7' });
