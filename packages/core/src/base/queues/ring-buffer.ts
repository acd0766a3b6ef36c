const FIRST_CAPACITY = 8;
const LARGEST_KEPT = 1_024;
const NO_SLOTS = newSlots<never>(0);

/** A first-in, first-out queue. `Array.prototype.shift` would turn quadratic on long ones. */
export class RingBuffer<T> {
  size = 0;
  private head = 0;
  // Allocated by the first push. Its length is a power of two, so that a mask wraps an index around.
  private slots: (T | undefined)[] = NO_SLOTS;

  push(item: T): void {
    if (this.size === this.slots.length) this.grow();
    this.slots[(this.head + this.size++) & (this.slots.length - 1)] = item;
  }

  /** Takes the oldest item out. The buffer must not be empty. */
  shift(): T {
    const { slots, head } = this;
    const item = slots[head] as T;
    slots[head] = undefined;
    this.head = (head + 1) & (slots.length - 1);
    // One burst must not hold its memory for the rest of a long stream.
    if (--this.size === 0 && slots.length > LARGEST_KEPT) this.clear();
    return item;
  }

  /** The item `index` places after the oldest. It must exist. */
  at(index: number): T {
    return this.slots[(this.head + index) & (this.slots.length - 1)] as T;
  }

  /** Takes out the item `index` places after the oldest, by moving those before it. It must exist. */
  remove(index: number): T {
    const item = this.at(index);
    for (let i = index; i > 0; i--) this.slots[(this.head + i) & (this.slots.length - 1)] = this.at(i - 1);
    this.shift();
    return item;
  }

  clear(): void {
    this.slots = NO_SLOTS;
    this.head = this.size = 0;
  }

  private grow(): void {
    const slots = newSlots<T>(this.size * 2 || FIRST_CAPACITY);
    for (let i = 0; i < this.size; i++) slots[i] = this.at(i);
    this.slots = slots;
    this.head = 0;
  }
}

/** An array that has held a non-number never changes its layout, so V8 sees one kind of array in every buffer. */
function newSlots<T>(length: number): (T | undefined)[] {
  const slots = new Array<T | undefined>(length || 1);
  slots[0] = undefined;
  slots.length = length;
  return slots;
}
