/**
 * Once this many producers are waiting, further ones share a wait, in batches of this size. A promise each for a
 * million producers would not fit a small heap.
 */
const WAITS_PER_BATCH = 1_024;

/**
 * Hands out the waits of producers who find a buffer full: one each at first, and one for a whole batch when many
 * wait.
 */
export class WaitBatcher<Wait extends { readonly isShareable: boolean }> {
  private last: Wait | undefined = undefined;
  private sharers = 0;

  constructor(private readonly create: () => Wait) {}

  /** `waiting` is how many producers wait already. */
  next(waiting: number): Wait {
    if (waiting < WAITS_PER_BATCH || this.sharers >= WAITS_PER_BATCH || !this.last?.isShareable) {
      this.last = this.create();
      this.sharers = 0;
    }
    this.sharers++;
    return this.last;
  }
}
