import { captureAsyncContext } from '../base/async-context.js';
import type { Work } from '../base/cancellation/cancellable.js';
import { Job } from '../base/cancellation/job.js';
import { isLasting, waitersOf } from '../base/cancellation/lasting-promises.js';
import { noteIfResponse } from '../base/cancellation/responses.js';
import { runCancel } from '../base/cancellation/run-cancel.js';
import { WorkScope } from '../base/cancellation/scope.js';
import type { Scope } from '../base/cancellation/scope.js';
import type { Context } from '../base/context/context.js';
import { reportDropped } from '../base/errors/report.js';
import { timeSlice } from '../base/time/time-slice.js';
import { runTrampoline } from '../base/trampoline.js';
import { isPlainPromise } from '../base/values/shapes.js';
import { followedBy, reactionOf, stepsForLateItem, unfold } from './frames.js';
import type { Frame } from './frames.js';
import { failed, NEVER, succeeded } from './node.js';
import type { Build, Reaction, UniNode } from './node.js';
import type { ResultSink, UniSink, UniSource } from './protocol.js';
import { toNode } from './to-node.js';

type Node = UniNode<unknown>;
type Callback = (value?: unknown, scope?: Scope) => unknown;

/** The stack frames from one run to the next that it starts or resumes. */
export const FRAMES_OF_A_RUN = 14;
/** A run that the user's code starts or resumes has the frames of that code below it too, and they may be many. */
const FRAMES_WITH_USER_CODE = 56;
/** Where a lock is handed from caller to caller, the stack is cut between two callers, so that each has room for its own work. */
const FRAMES_FOR_A_CALLER = 1_500;

/** Who wants the item that comes after a cancel. */
interface LateItem {
  readonly receive: (item: unknown) => void;
  /** The stack as the cancel found it, if that came from inside one of the run's own callbacks. */
  interruptedAt?: { readonly top: Frame | undefined };
}

/**
 * One subscription to a Uni. A loop walks up the nodes to a leaf, stacking the steps that it passes, and then carries
 * the leaf's outcome back through them. So the call stack stays flat, however long the chain or deep its recursion.
 */
export class UniRun<T> implements UniSink<unknown>, Work {
  private top: Frame | undefined = undefined;
  /** The innermost scope of a callback whose work has not ended. */
  private scope: WorkScope | undefined = undefined;
  /** The source that the run waits for. */
  private work: Work | undefined = undefined;
  /** Or the promise. */
  private promise: Promise<unknown> | undefined = undefined;
  /** Whether a callback returned that promise, which makes it the run's own work. */
  private ownsPromise = false;
  /** While a source is being subscribed to: NEVER, or its outcome if it has answered already. */
  private answer: Node | undefined = undefined;
  private ownJob: Job | undefined = undefined;
  private late: LateItem | undefined = undefined;

  /** `sink` is let go when the run ends or is cancelled. Only a run with no parent needs to be given its context. */
  constructor(
    private sink: ResultSink<T> | undefined,
    private readonly parent: Job | undefined,
    private readonly context: Context = parent!.context,
  ) {}

  /** Made on demand: a run that only calls functions and waits for promises needs none. */
  get job(): Job {
    return (this.ownJob ??= new Job(this.context, this.parent));
  }

  /** Whether it has given its result, or was cancelled. */
  get hasEnded(): boolean {
    return this.sink === undefined;
  }

  /** Apart from the constructor, so that the owner holds the run before any callback can ask to cancel it. */
  start(node: UniNode<T>): void {
    this.advance(node, false, undefined);
  }

  /** Stops the source, and tells the steps, innermost first. Their clean-ups then run as nested `finally` blocks would. */
  cancel(): void {
    if (this.sink === undefined) return;
    this.sink = undefined;
    runCancel(this.job, this.unwind, this);
  }

  /** Cancels a run that has lost a race. Its clean-ups go on behind the winner. */
  abandon(): void {
    if (this.sink === undefined) return;
    this.job.detach();
    this.cancel();
  }

  keepLateItem(receive: (item: unknown) => void): void {
    if (this.sink !== undefined) this.late = { receive };
  }

  onSubscribe(work: Work): void {
    if (this.sink === undefined) work.cancel();
    else this.work = work;
  }

  onItem(item: unknown): void {
    this.work = undefined;
    if (this.answer !== undefined) this.answer = succeeded(item);
    else this.advance(undefined, false, item);
  }

  onFailure(failure: unknown): void {
    this.work = undefined;
    if (this.answer !== undefined) this.answer = failed(failure);
    else this.advance(undefined, true, failure);
  }

  private advance(node: Node | undefined, hasFailed: boolean, value: unknown): void {
    this.promise = undefined;
    const isResumed = node === undefined;
    const frames = isResumed || this.parent === undefined ? FRAMES_WITH_USER_CODE : FRAMES_OF_A_RUN;
    if (!runTrampoline.enter(frames, isResumed ? FRAMES_FOR_A_CALLER : 0))
      return runTrampoline.postpone(this.advance, this, node, hasFailed, value);
    try {
      this.loop(node, hasFailed, value);
    } finally {
      runTrampoline.leave(frames);
    }
  }

  /** Runs `next` if there is one; otherwise hands the outcome to the step on top of the stack. Payloads: see node.ts. */
  private loop(next: Node | undefined, hasFailed: boolean, value: unknown): void {
    while (this.sink !== undefined) {
      if (next === undefined) {
        while (this.scope !== undefined && this.scope.level === this.top) this.scope = this.scope.leave(value);
        if (this.top === undefined) return this.finish(this.sink, hasFailed, value);
      }
      try {
        if (next !== undefined) {
          let { top } = this;
          // `unfold`, written out, since the object that it returns would be the only allocation of a short chain.
          for (; next.upstream !== undefined && next.kind !== 'lazy'; next = next.upstream) {
            top = { kind: next.kind, payload: next.payload, call: next.call, below: top };
          }
          this.top = top;
          const { kind, payload, call, upstream }: Node = next;
          next = undefined;
          hasFailed = kind === 'failure';
          if (kind === 'item' || hasFailed) value = payload;
          else if (kind === 'defer') {
            const result = (payload as Callback)(this.openScope());
            // A promise is the usual result, and needs no node.
            if (isPlainPromise(result) && this.sink !== undefined) return this.follow(result, true);
            next = toNode(result, call);
          } else if (kind === 'promise') return this.follow(payload as Promise<unknown>, true);
          else if (kind === 'lazy') next = (payload as Build<unknown>)(this.context, upstream!);
          else if (kind === 'bare promise') return this.follow(payload as Promise<unknown>, false);
          else if ((next = this.subscribeTo(payload as UniSource<unknown>)) === undefined) return;
          continue;
        }

        const { kind, payload, call } = this.pop()!;
        if (kind === 'react') {
          const reaction = payload as Reaction<unknown, unknown>;
          next = (hasFailed ? reaction.onFailure?.(value) : reaction.onItem?.(value)) as Node | undefined;
        } else if (hasFailed) continue;
        else if (kind === 'map') value = (payload as Callback)(value);
        else if (kind === 'peek') (payload as Callback)(value);
        else if ((next = toNode((payload as Callback)(value, this.openScope().receive(value)), call)).kind === 'item') {
          // A chain to an item that is ready: taking it here saves a turn of the loop.
          value = next.payload;
          next = undefined;
        }
      } catch (thrown) {
        next = undefined;
        hasFailed = true;
        value = thrown;
      }
    }
    this.leaveBehind(next ?? (hasFailed ? failed(value) : succeeded(value)));
  }

  private pop(): Frame | undefined {
    const { top } = this;
    this.top = top?.below;
    return top;
  }

  private openScope(): WorkScope {
    const { scope, top } = this;
    // Work in tail position ends together with the work around it. Sharing its scope keeps endless recursion flat.
    if (scope !== undefined && scope.level === top && !scope.hasSignal) return scope;
    return (this.scope = new WorkScope(this.context, top, scope));
  }

  protected follow(promise: Promise<unknown>, isOwn: boolean): void {
    this.promise = promise;
    this.ownsPromise = isOwn;
    if (isLasting(promise)) return waitersOf(promise).add(this);
    promise.then(
      (item) => {
        if (this.ownsPromise) noteIfResponse(item);
        this.onSettled(false, item);
      },
      (failure) => this.onSettled(true, failure),
    );
  }

  private onSettled(hasFailed: boolean, value: unknown): void {
    if (timeSlice.isOver()) timeSlice.afterTurn(this.advance, this, undefined, hasFailed, value);
    else this.advance(undefined, hasFailed, value);
  }

  /** Gives the source's outcome if it has one already. */
  private subscribeTo(source: UniSource<unknown>): Node | undefined {
    this.answer = NEVER;
    try {
      source.subscribe(this);
      if (this.answer === NEVER) return undefined;
      // A scheduler that runs its task at once hands the timer over after the answer.
      this.work = undefined;
      return this.answer;
    } finally {
      this.answer = undefined;
    }
  }

  private finish(sink: ResultSink<T>, hasFailed: boolean, value: unknown): void {
    this.sink = undefined;
    if (hasFailed) sink.onFailure(value);
    else sink.onItem(value as T);
  }

  private unwind(): void {
    const { job, late } = this;
    if (this.work !== undefined || this.promise !== undefined) this.stopWaiting(this.top);
    else {
      // The run waits for nothing, so its loop is on the stack, or about to be. That will call `leaveBehind`.
      job.unfinished.holdUntilCallbackReturns();
      if (late) late.interruptedAt = { top: this.top };
    }
    for (let step: Frame | undefined; ; reactionOf(step)?.onCancel?.(job)) {
      for (; this.scope && this.scope.level === this.top; this.scope = this.scope.leave(undefined))
        this.scope.abort(job);
      if ((step = this.pop()) === undefined) return;
    }
  }

  /** `top` is the stack that a late item would have to go through. */
  private stopWaiting(top: Frame | undefined): void {
    const { work, promise } = this;
    const resume = this.resumeLater(top);
    this.work = this.promise = undefined;
    if (promise === undefined) {
      if (resume) work!.keepLateItem?.(resume);
      return work!.cancel();
    }
    if (resume) waitersOf(promise).add({ onItem: resume, onFailure() {} });
    if (this.ownsPromise) this.job.unfinished.holdUntilSettled(promise);
    waitersOf(promise).delete(this);
  }

  /** Deals with what the loop had in hand when it found the run cancelled. No new work starts, but none is lost in silence. */
  private leaveBehind(node: Node): void {
    const interruptedAt = this.late?.interruptedAt;
    if (interruptedAt === undefined) this.late = undefined;
    const { leaf, top } = unfold(node, interruptedAt?.top);
    if (leaf.kind === 'failure') reportDropped(leaf.payload, 'late');
    else if (leaf.kind === 'item') this.resumeLater(top)?.(leaf.payload);
    else if (leaf.kind === 'promise' || leaf.kind === 'bare promise') {
      this.follow(leaf.payload as Promise<unknown>, leaf.kind === 'promise');
      this.stopWaiting(top);
    }
  }

  /** If somebody wants the late item, gives the function that takes it through the remaining steps, in a run of its own. */
  private resumeLater(top: Frame | undefined): ((item: unknown) => void) | undefined {
    const { late, job } = this;
    const steps = late && stepsForLateItem(top);
    this.late = undefined;
    if (!steps) return undefined;
    const asyncContext = captureAsyncContext();
    return (item) => {
      const release = job.unfinished.hold();
      const onItem = (result: unknown): void => (late.receive(result), release());
      const onFailure = (failure: unknown): void => (reportDropped(failure, 'late'), release());
      const run = new UniRun({ onItem, onFailure }, job);
      run.job.detach();
      asyncContext.runInAsyncScope(run.start, run, followedBy(succeeded(item), steps));
    };
  }
}
