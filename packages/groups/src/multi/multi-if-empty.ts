import { MultiContinuation } from './multi-continuation.js';

/** What to do when a Multi completes without any item. Reached through `multi.onCompletion().ifEmpty()`. */
export class MultiIfEmpty<out T> extends MultiContinuation<T> {}
