/** An item as a test may write it: a plain array stands for a tuple, at any depth. */
export type Expected<T> = T | (T extends readonly unknown[] ? ExpectedArray<T> : T extends object ? Fields<T> : never);
type ExpectedArray<T extends readonly unknown[]> = readonly Expected<T[number]>[];
type Fields<T> = { readonly [K in keyof T]: Expected<T[K]> };
