export const boom = new Error('boom');
export const bang = new Error('bang');

/** The values that a careless test of truth or of null would lose. */
export const FALSY = [0, '', false, NaN, null, undefined];

export const upTo = (end: number): number[] => Array.from({ length: end }, (_, i) => i);

export const throwing = (failure: unknown) => (): never => {
  throw failure;
};

export const never = <T = never>() => new Promise<T>(() => {});

/** Matches a `CompositeException` of exactly these failures. */
export const composite = (...errors: unknown[]) => expect.objectContaining({ name: 'CompositeException', errors });
