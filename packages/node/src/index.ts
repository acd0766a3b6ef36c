export { IoMulti } from './io-multi.js';

export type { FromFileOptions, OutputStream, ToFileOptions, ToStreamOptions } from './io-multi.js';
