import type { Client } from './client.js';

/** Codes that the server gives a status of 500 or more, like those of an outage, though they are final. */
const FINAL_CODES = new Set([
  10_028, // maxBytes is more than the memory
  10_047, // maxBytes is more than the disk
  10_052, // an invalid stream
  10_065, // subjects that another stream has
  10_074, // replicas without a cluster
]);

/** Codes that stand for many failures, some of which pass, and the descriptions of those that do not. */
const FINAL_DESCRIPTIONS = new Map([
  [10_012, /can not be updated/], // a consumer could not be made
  [10_077, /maximum .*exceeded|too? large/], // a message could not be stored
]);

const TOO_MANY_REQUESTS = 429;
const INSUFFICIENT_RESOURCES = 10_023;

/** Whether the same request would fail again, however long one waited. */
export function isRefusal(client: Client, failure: unknown): boolean {
  const { jetStream, nats } = client;
  if (failure instanceof TypeError || failure instanceof RangeError) return true;
  if (failure instanceof jetStream.JetStreamApiError) {
    const { status, code, message } = failure;
    if (status < 500) return status !== TOO_MANY_REQUESTS;
    return FINAL_CODES.has(code) || FINAL_DESCRIPTIONS.get(code)?.test(message) === true;
  }
  return failure instanceof nats.InvalidArgumentError || isDenial(client, failure);
}

/** To a publish, this code means a full disk. To other requests it may mean that a cluster's nodes are not back yet. */
export function isOutOfSpace({ jetStream }: Client, failure: unknown): boolean {
  return failure instanceof jetStream.JetStreamApiError && failure.code === INSUFFICIENT_RESOURCES;
}

export function isDenial({ nats }: Client, failure: unknown): boolean {
  const { PermissionViolationError } = nats;
  return failure instanceof PermissionViolationError || (failure as Error)?.cause instanceof PermissionViolationError;
}
