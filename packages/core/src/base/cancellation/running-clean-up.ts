import { reportUnhandled } from '../errors/report.js';
import { warn } from '../errors/warn.js';
import type { ScheduledTask } from '../time/scheduler.js';
import { orDefault } from '../time/schedulers.js';

/** How long one clean-up may hold up the next, or a consumer's result. */
const LONGEST_WAIT = 5_000;

/** What a warning calls a clean-up: the method that took it, and the callback's own name if it has one. */
export function cleanUpName(call: string, callback: { readonly name: string }): string {
  return callback.name ? `${callback.name} in ${call}` : `in ${call}`;
}

/** A clean-up that has started. `onOver` is called once: when it ends, or when it has kept others waiting too long. */
export class RunningCleanUp {
  private timer: ScheduledTask | undefined = undefined;

  constructor(
    private readonly name: string | undefined,
    private onOver: (() => void) | undefined,
  ) {}

  /** The timer runs only while something waits, so that a slow clean-up on its own keeps no process alive. */
  setAwaited(isAwaited: boolean): void {
    if (!isAwaited) {
      this.timer?.cancel();
      this.timer = undefined;
    } else if (this.timer === undefined && this.onOver !== undefined && this.name !== undefined) {
      try {
        this.timer = orDefault(undefined).schedule(() => this.giveUp(), LONGEST_WAIT);
      } catch (thrown) {
        reportUnhandled(thrown);
      }
    }
  }

  end(): void {
    const { onOver } = this;
    this.onOver = undefined;
    this.setAwaited(false);
    onOver?.();
  }

  private giveUp(): void {
    warn(
      `the clean-up ${this.name} has not ended after ${LONGEST_WAIT / 1_000} seconds, so what waited for it goes on. ` +
        'Give it a timeout of its own, and check that it does not wait for a later clean-up',
    );
    this.end();
  }
}
