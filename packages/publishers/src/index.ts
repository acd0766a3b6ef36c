// Streams that the user's code feeds. Other packages import it through this file.

export { BroadcastProcessor } from './broadcast-processor.js';
export { BufferedEmittingPublisher } from './buffered-emitting-publisher.js';
export type { BufferOptions } from './buffered-emitting-publisher.js';
export { EmittingPublisher } from './emitting-publisher.js';
export { OriginThreadPublisher } from './origin-thread-publisher.js';
export { SubmissionPublisher } from './submission-publisher.js';
export type { SubmissionOptions } from './submission-publisher.js';
export { UnicastProcessor } from './unicast-processor.js';
