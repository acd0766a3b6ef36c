/**
 * Assert subscribers, virtual time, spies and the conformance kit for publishers.
 *
 * @module mutiny-ts/testing
 */

export { AssertMulti } from './assertions/assert-multi.js';
export { AssertSubscriber } from './assertions/assert-subscriber.js';
export { UniAssertSubscriber } from './assertions/uni-assert-subscriber.js';
export { verifyPublisher } from './conformance/verify-publisher.js';
export { spyOn } from './spy-on.js';
export { VirtualScheduler } from './time/virtual-scheduler.js';

export type { UniSignal } from './assertions/uni-assert-subscriber.js';
export type { PublisherRule } from './conformance/rules.js';
export type { VerifyOptions } from './conformance/options.js';
export type { VerifyReport } from './conformance/verify-publisher.js';
export type { MultiSpy, Spy, UniSpy } from './spy-on.js';
