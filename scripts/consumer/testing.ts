import { Multi, Uni } from 'mutiny-ts';
import { AssertSubscriber, spyOn, UniAssertSubscriber, verifyPublisher } from 'mutiny-ts/testing';

// Exported with no annotation, so that the user's own declarations must be able to name each type.
export const spy = spyOn(Multi.createFrom().range(0, 3));
export const subscriber = spy.subscribe().withSubscriber(AssertSubscriber.create<number>(3));
export const result = spyOn(Uni.createFrom().item(1)).subscribe().withSubscriber(UniAssertSubscriber.create());
export const report = verifyPublisher((length) => Multi.createFrom().range(0, length));

export const source: Multi<number> = spy;
// @ts-expect-error: this would compile if the types had decayed to `any`.
subscriber.assertItems('0');
