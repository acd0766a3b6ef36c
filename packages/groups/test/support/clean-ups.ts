/** A promise on the fake clock. */
export const after = <T = void>(millis: number, value?: T) =>
  new Promise<T>((resolve) => setTimeout(resolve, millis, value));

/** Notes what happens, and at what time of the fake clock. */
export class Timeline {
  readonly events: string[] = [];

  /** A callback that notes `what` at once. */
  note = (what: string) => () => void this.events.push(`${Date.now()} ${what}`);

  /** A callback that takes `millis`, and then notes `what`. */
  slow = (what: string, millis: number) => () => after(millis).then(this.note(what));

  /** Notes how a promise settles. */
  watch(result: PromiseLike<unknown>): void {
    result.then(
      (item) => this.note(`item ${JSON.stringify(item)}`)(),
      (failure) => this.note(`failed ${failure.name === 'Error' ? failure.message : failure.name}`)(),
    );
  }

  /** Runs every timer, and gives the events. */
  async finish(): Promise<string[]> {
    await jest.runAllTimersAsync();
    return this.events;
  }
}

/** Counts up without end, and calls `close` when it is left. */
export async function* rows(close: () => unknown) {
  try {
    for (let n = 0; ; n++) yield n;
  } finally {
    await close();
  }
}

export const start = (source: { subscribe(): { with(onItem: () => void, onFailure: () => void): any } }) =>
  source.subscribe().with(
    () => {},
    () => {},
  );
