/**
 * Node's streams and files as sources and sinks.
 *
 * @module mutiny-ts/node
 */

export { IoMulti } from './io-multi.js';

export type { FromFileOptions, OutputStream, ToFileOptions, ToStreamOptions } from './io-multi.js';
