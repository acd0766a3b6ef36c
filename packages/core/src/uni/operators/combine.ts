import type { Work } from '../../base/cancellation/cancellable.js';
import type { Job } from '../../base/cancellation/job.js';
import { runCancel } from '../../base/cancellation/run-cancel.js';
import { collected } from '../../base/errors/combine-failures.js';
import { CompositeException } from '../../base/errors/composite-exception.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { runTrampoline } from '../../base/trampoline.js';
import { waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { ResultSink, UniSink, UniSource } from '../protocol.js';
import { UniRun } from '../run.js';

/** Which outcome of one member ends the whole combination, and what is made of the failures that do not. */
export interface Rule {
  readonly itemDecides: boolean;
  readonly failureDecides: boolean;
  readonly merge: (failures: unknown[]) => unknown;
}

const wrapped = (failures: unknown[]): unknown => ownFailure(new CompositeException(failures));

export const ALL_FAIL_FAST: Rule = { itemDecides: false, failureDecides: true, merge: collected };
export const ALL_COLLECTED: Rule = { itemDecides: false, failureDecides: false, merge: collected };
export const ALL_WRAPPED: Rule = { itemDecides: false, failureDecides: false, merge: wrapped };
export const FIRST_OUTCOME: Rule = { itemDecides: true, failureDecides: true, merge: wrapped };
export const FIRST_ITEM: Rule = { itemDecides: true, failureDecides: false, merge: wrapped };
export const FIRST_ITEM_COLLECTED: Rule = { ...FIRST_ITEM, merge: collected };

/**
 * Runs the members in order, `concurrency` at once. A deciding outcome cancels the rest. If none decides, the result is
 * the failures if there are any, or else the array of items, both in the members' order. `R` follows from the rule.
 */
export function combine<R>(members: readonly UniNode<unknown>[], rule: Rule, concurrency: number): UniNode<R> {
  return waitFor(new Combine(members, rule, concurrency)) as UniNode<R>;
}

class Combine implements UniSource<unknown> {
  constructor(
    readonly members: readonly UniNode<unknown>[],
    readonly rule: Rule,
    readonly concurrency: number,
  ) {}

  subscribe(sink: UniSink<unknown>): void {
    const combination = new Combination(this, sink);
    sink.onSubscribe(combination);
    combination.proceed();
  }
}

class Combination implements Work {
  private readonly started: Member[] = [];
  private running = 0;
  private anyFailed = false;
  private isLooping = false;
  private closed = false;

  constructor(
    private readonly plan: Combine,
    private readonly sink: UniSink<unknown>,
  ) {}

  /** A loop, so that members that end synchronously do not start each other ever deeper in the stack. */
  proceed(): void {
    if (this.isLooping) return;
    const { members, concurrency } = this.plan;
    const { started } = this;
    this.isLooping = true;
    while (!this.closed && started.length < members.length && this.running < concurrency) {
      // A member whose start was postponed may yet decide, and the next must then never start.
      if (runTrampoline.isUnwinding) return runTrampoline.postpone(this.resumeLoop, this);
      const member = new Member(this, this.sink.job);
      this.running++;
      member.run.start(members[started.push(member) - 1]);
    }
    this.isLooping = false;
    if (!this.closed && this.running === 0) this.finish();
  }

  onSettled(member: Member): void {
    const { hasFailed, value } = member;
    // One member's clean-up may end another while all are being cancelled.
    if (this.closed) return;
    const { rule } = this.plan;
    this.running--;
    if (hasFailed) this.anyFailed = true;
    if (!(hasFailed ? rule.failureDecides : rule.itemDecides)) return this.proceed();
    this.closed = true;
    // All losers stop in one cancel, so that a guard does not give one loser's permit to another that is still
    // waiting.
    runCancel(this.sink.job, this.abandonLosers, this);
    // Earlier failures are reported as dropped, except in a race for the first item, which is meant to ignore them.
    if (hasFailed || rule.failureDecides) this.dropFailures(member);
    if (hasFailed) this.sink.onFailure(value);
    else this.sink.onItem(value);
  }

  /**
   * In a race, each member's late item is passed to `receive`. Any other combination has one late item, the array, and
   * only if every member gives its item.
   */
  keepLateItem(receive: (item: unknown) => void): void {
    const { started, plan } = this;
    if (plan.rule.itemDecides) return started.forEach(({ run }) => run.keepLateItem(receive));
    if (started.length < plan.members.length || this.anyFailed) return;
    const missing = new Set(started.filter(({ run }) => !run.hasEnded));
    for (const member of missing) {
      member.run.keepLateItem((item) => {
        if (!missing.delete(member)) return;
        member.value = item;
        if (missing.size === 0) receive(started.map(valueOf));
      });
    }
  }

  cancel(): void {
    if (this.closed) return;
    this.closed = true;
    for (const member of this.started) member.run.cancel();
    this.dropFailures(undefined);
  }

  private resumeLoop(): void {
    this.isLooping = false;
    this.proceed();
  }

  private abandonLosers(): void {
    for (const member of this.started) member.run.abandon();
  }

  private dropFailures(except: Member | undefined): void {
    for (const member of this.started) if (member.hasFailed && member !== except) reportDropped(member.value, 'late');
  }

  private finish(): void {
    const { started } = this;
    this.closed = true;
    if (!this.anyFailed) this.sink.onItem(started.map(valueOf));
    else this.sink.onFailure(this.plan.rule.merge(started.filter(hasFailed).map(valueOf)));
  }
}

const hasFailed = (member: Member): boolean => member.hasFailed;
const valueOf = (member: Member): unknown => member.value;

class Member implements ResultSink<unknown> {
  readonly run: UniRun<unknown>;
  hasFailed = false;
  value: unknown = undefined;

  constructor(
    private readonly combination: Combination,
    job: Job,
  ) {
    this.run = new UniRun(this, job);
  }

  onItem(item: unknown): void {
    this.value = item;
    this.combination.onSettled(this);
  }

  onFailure(failure: unknown): void {
    this.hasFailed = true;
    this.value = failure;
    this.combination.onSettled(this);
  }
}
