/** What the service allows, for all of its callers together. */
export const LIMIT = { permits: 20, per: 1_000 };
export const CALLS_PER_WORKER = 20;
