/** A binary heap. Its root is the number that `compare` puts first. */
export class NumberHeap {
  private readonly items: number[] = [];

  constructor(private readonly compare: (a: number, b: number) => number) {}

  get size(): number {
    return this.items.length;
  }

  get root(): number {
    return this.items[0];
  }

  push(item: number): void {
    const { items, compare } = this;
    let at = items.length;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (compare(items[parent], item) <= 0) break;
      items[at] = items[parent];
      at = parent;
    }
    items[at] = item;
  }

  /** Adds `item`, then takes out the first number, which may be `item` itself. */
  exchange(item: number): number {
    const { items, compare, root } = this;
    if (items.length === 0 || compare(item, root) <= 0) return item;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && compare(items[child + 1], items[child]) < 0) child++;
      if (compare(item, items[child]) <= 0) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = item;
    return root;
  }
}
