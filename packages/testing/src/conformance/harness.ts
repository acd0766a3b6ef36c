import { advice, hasMethod } from '@mutiny-ts/core/base';
import type { Publisher } from '@mutiny-ts/groups';
import { show } from '../assertions/show.js';
import { countOfItems } from '../assertions/signal-checker.js';
import { afterRealTime, nextTurn } from '../time/host.js';
import { CALL } from './options.js';
import type { VerifySettings } from './options.js';
import { Probe } from './probe.js';
import type { Script } from './probe.js';
import type { PublisherRule } from './rules.js';

/** Where the scenarios run: it makes publishers, subscribes to them, and waits for their signals. */
export class Harness {
  readonly probes: Probe[] = [];
  private timeout: number;

  constructor(
    private readonly factory: (length: number) => Publisher<unknown>,
    readonly settings: VerifySettings,
  ) {
    this.timeout = settings.timeout;
  }

  /** The length nearest to `wanted` that the factory can make. */
  length(wanted: number): number {
    return Math.min(wanted, this.settings.maxLength);
  }

  /** Subscribes to a new publisher of `length` items, and waits for `onSubscribe`. */
  start(length: number, script: Script = {}): Promise<Probe> {
    return this.subscribe(this.factory(length), `a publisher of ${countOfItems(length)}`, script);
  }

  async subscribe(publisher: Publisher<unknown>, subject: string, script: Script): Promise<Probe> {
    if (!hasMethod(publisher, 'subscribe')) {
      throw new TypeError(advice(publisher, 'a publisher, with a subscribe method', CALL, "a factory's result"));
    }
    const probe = new Probe(publisher, subject, script, this.settings.strict);
    this.probes.push(probe);
    probe.subscribe();
    await this.until(probe, () => probe.log.signals > 0 || probe.faults.has('1.9'));
    if (!probe.log.subscribed) probe.blame('1.9', 'onSubscribe did not come');
    return probe;
  }

  /**
   * Waits for `count` items in all. `upFront` says that all were requested at the start, so even a hot one owes them.
   */
  async expectItems(probe: Probe, count: number, rule: PublisherRule, upFront = false): Promise<void> {
    const { log } = probe;
    if (!log.subscribed) return;
    await this.until(probe, () => probe.count >= count || log.end !== undefined);
    if (probe.count >= count || (this.settings.hot && !upFront && log.end)) return;
    probe.blame(rule, `${countOfItems(count)} were due, but ${outcome(probe)}`);
  }

  /** Waits for the end, and tells whether it was the right one. */
  async expectEnd(probe: Probe, end: 'completion' | 'failure', rule: PublisherRule): Promise<boolean> {
    const { log } = probe;
    if (!log.subscribed) return false;
    await this.until(probe, () => log.end !== undefined);
    if (log.end !== end) probe.blame(rule, `${end === 'failure' ? 'a failure' : end} was due, but ${outcome(probe)}`);
    return log.end === end;
  }

  /**
   * Waits long enough for a forbidden signal to show up. The wait is not a fixed time: it lasts as long as another
   * publisher from the factory needs to deliver a few items, so it fits a fast publisher and a slow one alike.
   */
  async linger(): Promise<void> {
    const length = this.length(3);
    const pace = await this.start(length, { onSubscribe: (probe) => probe.request(length + 1) });
    if (pace.log.subscribed) await this.until(pace, () => pace.count >= length || pace.log.end !== undefined);
    for (let i = 0; i < 3; i++) await nextTurn();
  }

  /** Cancels whatever a scenario has left running. */
  clear(): void {
    for (const probe of this.probes) probe.close();
  }

  /** Waits until `holds`, or until the probe has had no signal for the timeout. */
  private async until(probe: Probe, holds: () => boolean): Promise<void> {
    while (!holds()) {
      const { signals } = probe.log;
      let late = false;
      const stopTimer = afterRealTime(this.timeout, () => (late = true));
      try {
        while (!late && probe.log.signals === signals) {
          await nextTurn();
          if (probe.log.signals === signals) this.settings.scheduler?.runNext();
        }
        // If the whole process was held up, the publisher's own timers are due in the same turn.
        if (late) await nextTurn();
      } finally {
        stopTimer();
      }
      if (probe.log.signals > signals) continue;
      // The verdict is in by now, and the remaining scenarios only add to the report.
      this.timeout = this.settings.timeout / 20;
      return;
    }
  }
}

function outcome({ log, count }: Probe): string {
  const after = `after ${countOfItems(count)}`;
  if (log.end === 'failure') return `it failed ${after} with ${show(log.failure)}`;
  return log.end ? `it completed ${after}` : `it fell silent ${after}`;
}
