import { expectTypeOf } from 'expect-type';
import type { Multi } from 'mutiny-ts';
import { topic } from 'mutiny-ts/bus';
import type { DeadLetter, EventBus, Topic } from 'mutiny-ts/bus';
import { z } from 'zod';

// Checked by the compiler, never run.

declare const bus: EventBus;
const orders = topic<{ id: number }>('orders', { key: (order) => String(order.id) });

export function aTopicGivesItsTypeToSubscribers() {
  expectTypeOf(bus.publish(orders, { id: 7 })).toEqualTypeOf<Promise<void>>();
  expectTypeOf(bus.on(orders)).toEqualTypeOf<Multi<{ id: number }>>();
  bus.subscribe(orders, (order, { signal }) => {
    expectTypeOf(order).toEqualTypeOf<{ id: number }>();
    expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
  });
}

export function theWrongTypeDoesNotCompile() {
  // @ts-expect-error The id is a number.
  bus.publish(orders, { id: '7' });
  // @ts-expect-error The event does not widen the topic.
  bus.publish(orders, {});
  // @ts-expect-error A name is not a topic.
  bus.publish('orders', { id: 7 });
  // @ts-expect-error The handler takes another type.
  bus.subscribe(orders, (order: string) => order);
  // @ts-expect-error A wider topic would let anything be published.
  const wide: Topic<unknown> = orders;
  return wide;
}

export function aSchemaGivesATopicItsType() {
  expectTypeOf(topic('orders', { schema: z.object({ id: z.number() }) })).toEqualTypeOf<Topic<{ id: number }>>();
  topic('orders', { schema: z.object({ id: z.number() }), key: (order) => order.id.toFixed(), partitions: 4 });
}

export function aDeadLetterHasTheTypeOfItsEvent() {
  bus.subscribe(orders, () => {}, { deadLetter: topic<DeadLetter<{ id: number }>>('dead') });
  bus.subscribe(orders, () => {}, { deadLetter: topic<DeadLetter>('dead') });
  // @ts-expect-error These are the dead letters of another topic.
  bus.subscribe(orders, () => {}, { deadLetter: topic<DeadLetter<string>>('dead') });
  // @ts-expect-error A dead letter is more than its event.
  bus.subscribe(orders, () => {}, { deadLetter: orders });
}
