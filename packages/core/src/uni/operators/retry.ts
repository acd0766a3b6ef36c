import { lazy, react } from '../node.js';
import type { Reaction, UniNode } from '../node.js';
import type { RetryPolicy } from '../retry/policy.js';
import { RetryRounds } from '../retry/rounds.js';

export function retry<T>(upstream: UniNode<T>, policy: RetryPolicy): UniNode<T> {
  return lazy(() => react(upstream, new Attempts(upstream, policy)), upstream);
}

/**
 * Alternates between an attempt and a pause. It puts itself back on the run's stack each time, to get the outcome. A late item
 * skips every step that has `onCancel`, as this one has, so nothing is retried after a cancel.
 */
class Attempts<T> extends RetryRounds implements Reaction<unknown, T> {
  private pausing = false;

  constructor(
    private readonly upstream: UniNode<T>,
    policy: RetryPolicy,
  ) {
    super(policy);
  }

  /** The item of a pause only says that it is time for the next attempt. */
  get blocksLateItem(): boolean {
    return this.pausing;
  }

  onItem(): UniNode<T> | void {
    if (!this.pausing) return;
    this.pausing = false;
    return react(this.upstream, this);
  }

  onFailure(failure: unknown): UniNode<T> | void {
    // A pause that fails is the policy giving up.
    if (this.pausing) return;
    this.pausing = true;
    return react(this.pauseAfter(failure), this);
  }
}
