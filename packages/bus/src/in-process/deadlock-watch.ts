import { Schedulers } from '@mutiny-ts/core/base';
import type { WaitingPublish } from './waiting-publish.js';

/**
 * On a host with no AsyncLocalStorage, holds the publishes that a handler may be awaiting. It wakes those that still
 * wait at the event loop's next turn, and each then looks for its handler in the stack trace, to check for a deadlock.
 */
export class DeadlockWatch {
  private readonly suspects = new Set<WaitingPublish>();
  private isDue = false;

  add(publish: WaitingPublish): void {
    if (!this.isDue) Schedulers.macrotask.schedule(() => this.wakeSuspects());
    this.isDue = true;
    this.suspects.add(publish);
  }

  delete(publish: WaitingPublish): void {
    this.suspects.delete(publish);
  }

  private wakeSuspects(): void {
    this.isDue = false;
    for (const publish of this.suspects) publish.wake();
  }
}
