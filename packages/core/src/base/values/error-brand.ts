/** Under this key, each of our exceptions says which it is. `onFailure(Class)` then knows those of another copy of the library. */
export const ERROR_BRAND = Symbol.for('mutiny-ts.error');
