/** The subscriptions that are not ready yet. A publish waits for those of its topic, so that they get what their own bus sends next. */
export class Openings {
  private readonly byTopic = new Map<string, Promise<unknown>>();

  add(topic: string, ready: Promise<void>): void {
    const all = Promise.allSettled([this.byTopic.get(topic), ready]).then(() => {
      if (this.byTopic.get(topic) === all) this.byTopic.delete(topic);
    });
    this.byTopic.set(topic, all);
  }

  /** Resolves once they are ready, cancelled or failed. It is `undefined` if there is none. */
  of(topic: string): Promise<unknown> | undefined {
    return this.byTopic.get(topic);
  }
}
