import { cleanUp } from '../errors/report.js';

/** The clean-ups of one piece of work. Each runs exactly once, in order; one that is added late runs at once. */
export class Finalizers {
  private waiting: (() => unknown)[] | undefined = [];

  add(finalizer: () => unknown): void {
    if (this.waiting) this.waiting.push(finalizer);
    else cleanUp(finalizer);
  }

  run(): void {
    const { waiting } = this;
    this.waiting = undefined;
    waiting?.forEach(cleanUp);
  }
}
