/** Items in the order of their `due` times, the earliest first. It is a binary heap. */
export class DueQueue<T extends { readonly due: number }> {
  private readonly heap: T[] = [];

  /** The item's `due` must not change while it is in the queue. */
  add(item: T): void {
    const { heap } = this;
    let index = heap.length;
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (heap[parent].due <= item.due) break;
      heap[index] = heap[parent];
      index = parent;
    }
    heap[index] = item;
  }

  /** Removes and gives the earliest item, if it is due by `now`. */
  takeDue(now: number): T | undefined {
    const { heap } = this;
    if (heap.length === 0 || heap[0].due > now) return undefined;
    const earliest = heap[0];
    const last = heap.pop()!;
    if (heap.length > 0) this.sinkFromTop(last);
    return earliest;
  }

  private sinkFromTop(item: T): void {
    const { heap } = this;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && heap[child + 1].due < heap[child].due) child++;
      if (item.due <= heap[child].due) break;
      heap[index] = heap[child];
      index = child;
    }
    heap[index] = item;
  }
}
