import { orDefault, SteadyClock } from '@mutiny-ts/core/base';
import { DueQueue } from './due-queue.js';
import type { Guard } from './guard.js';

/** A guard that time alone does not free, such as an open breaker, is asked again this often: someone may have reset it. */
const ASK_AGAIN_AFTER = 600_000;
/** So that one look-up does not hold up the event loop when many keys fall idle together. */
const MOST_CHECKS_PER_LOOK_UP = 1_000;

export interface Entry<K, G> {
  readonly key: K;
  readonly guard: G;
  /** How many calls run or wait behind the guard. */
  users: number;
  lastUsed: number;
  /** When to check next whether the key can be forgotten. */
  due: number;
  isQueued: boolean;
}

/** The guards of a `GuardPerKey`. Each key that no call uses is queued for a check, and each look-up makes the checks that are due. */
export class GuardTable<K, G extends Guard> {
  private readonly entries = new Map<K, Entry<K, G>>();
  private readonly checks = new DueQueue<Entry<K, G>>();
  private readonly clock = new SteadyClock();

  constructor(
    private readonly create: (key: K) => G,
    readonly maxKeys: number,
  ) {}

  get size(): number {
    return this.entries.size;
  }

  /** Finds or makes the key's entry, which stays at least until `release`. Gives nothing if there is no room for a new key. */
  acquire(key: K): Entry<K, G> | undefined {
    const known = this.entries.get(key);
    if (known) known.users++;
    this.forgetIdleKeys(known === undefined);
    if (known || this.entries.size >= this.maxKeys) return known;
    const entry = { key, guard: this.create(key), users: 1, lastUsed: 0, due: 0, isQueued: false };
    this.entries.set(key, entry);
    return entry;
  }

  release(entry: Entry<K, G>): void {
    if (--entry.users > 0) return;
    entry.lastUsed = this.now();
    if (!entry.isQueued) this.checkAt(entry, entry.lastUsed);
  }

  private forgetIdleKeys(needsRoom: boolean): void {
    const { entries, checks } = this;
    const now = this.now();
    for (let done = 0; done < MOST_CHECKS_PER_LOOK_UP || (needsRoom && entries.size >= this.maxKeys); done++) {
      const entry = checks.takeDue(now);
      if (entry === undefined) return;
      entry.isQueued = false;
      // Its last user queues it again.
      if (entry.users > 0) continue;
      const wait = entry.guard.replaceableIn(now - entry.lastUsed);
      if (wait === 0) entries.delete(entry.key);
      else this.checkAt(entry, now + Math.min(Math.ceil(wait), ASK_AGAIN_AFTER));
    }
  }

  private checkAt(entry: Entry<K, G>, due: number): void {
    entry.due = due;
    entry.isQueued = true;
    this.checks.add(entry);
  }

  private now(): number {
    return this.clock.now(orDefault(undefined));
  }
}
