import { Uni } from 'mutiny-ts';

// Exported with no annotation, so that the user's own declarations must be able to name each type.
export const retrying = Uni.createFrom().item(1).onFailure().retry().withBackOff('1ms', '5ms');
export const chain = retrying.atMost(2);

export const item: Promise<number> = chain.toPromise();
// @ts-expect-error: this would compile if the types had decayed to `any`.
export const wrong: Promise<string> = chain.toPromise();
