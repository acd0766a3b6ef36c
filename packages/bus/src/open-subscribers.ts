/** A subscriber that closing the bus has to wait for. */
export interface OpenSubscriber {
  abort(reason: unknown): void;
}

/** The subscribers of one bus that have not ended. */
export class OpenSubscribers {
  private readonly members = new Set<OpenSubscriber>();
  private onEmpty: (() => void) | undefined = undefined;

  add(member: OpenSubscriber): void {
    this.members.add(member);
  }

  remove(member: OpenSubscriber): void {
    this.members.delete(member);
    if (this.members.size === 0) this.onEmpty?.();
  }

  async emptied(): Promise<void> {
    if (this.members.size > 0) await new Promise<void>((resolve) => (this.onEmpty = resolve));
  }

  abortAll(reason: unknown): void {
    for (const member of this.members) member.abort(reason);
  }
}
