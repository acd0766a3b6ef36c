export interface HeapEntry {
  readonly due: number;
  /** Breaks a tie: the lower one is first. */
  readonly order: number;
  /** Its index in the heap, or -1 when it is in none. */
  index: number;
}

/** A binary heap ordered by time. Each entry knows its index, so that it can be removed in logarithmic time. */
export class TaskHeap<A extends HeapEntry> {
  private readonly heap: A[] = [];

  get size(): number {
    return this.heap.length;
  }

  get first(): A | undefined {
    return this.heap[0];
  }

  add(entry: A): void {
    this.put(entry, this.heap.length);
    this.settle(entry);
  }

  /** Does nothing if `entry` was removed before. */
  remove(entry: A): void {
    const { index } = entry;
    if (index < 0) return;
    entry.index = -1;
    const last = this.heap.pop()!;
    if (last === entry) return;
    this.put(last, index);
    this.settle(last);
  }

  private settle(entry: A): void {
    const { heap } = this;
    while (entry.index > 0 && precedes(entry, heap[(entry.index - 1) >> 1])) {
      this.swap(entry, heap[(entry.index - 1) >> 1]);
    }
    for (let left = 2 * entry.index + 1; left < heap.length; left = 2 * entry.index + 1) {
      const child = left + 1 < heap.length && precedes(heap[left + 1], heap[left]) ? heap[left + 1] : heap[left];
      if (precedes(entry, child)) return;
      this.swap(entry, child);
    }
  }

  private swap(a: A, b: A): void {
    const { index } = a;
    this.put(a, b.index);
    this.put(b, index);
  }

  private put(entry: A, index: number): void {
    this.heap[index] = entry;
    entry.index = index;
  }
}

function precedes(a: HeapEntry, b: HeapEntry): boolean {
  return a.due === b.due ? a.order < b.order : a.due < b.due;
}
