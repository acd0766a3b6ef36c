export { Tuple2, Tuple3, Tuple4, Tuple5, Tuple6, Tuple7, Tuple8, Tuple9 } from './arities.js';
export { freezeTuple } from './tuple-array.js';
export type { Tuple } from './tuple.js';
