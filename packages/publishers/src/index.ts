// Streams that the user's code feeds. Other packages import it through this file.

export { AbstractBroadcastProcessor } from './broadcast-processor.js';
export { AbstractBufferedEmittingPublisher, bufferSizeOf } from './buffered-emitting-publisher.js';
export type { BufferOptions } from './buffered-emitting-publisher.js';
export { AbstractEmittingPublisher } from './emitting-publisher.js';
export { AbstractOriginThreadPublisher } from './origin-thread-publisher.js';
export { AbstractSubmissionPublisher } from './submission-publisher.js';
export type { SubmissionOptions } from './submission-publisher.js';
export { AbstractUnicastProcessor } from './unicast-processor.js';
