import type { Context } from '../context/context.js';
import { WorkScope } from '../context/scope.js';
import type { Scope } from '../context/scope.js';
import { reportDropped } from '../errors/report.js';
import { toNode } from '../interop/to-node.js';
import type { Work } from '../protocol/cancellable.js';
import { running, stopping } from '../protocol/nesting.js';
import type { ResultSink, UniSink, UniSource } from '../protocol/uni.js';
import { failed, NEVER, succeeded } from './node.js';
import type { Reaction, UniNode } from './node.js';
import { isLasting, noteLasting, sharedWaitFor } from './sources/lasting-promise.js';

type Node = UniNode<unknown>;
type Callback = (value?: unknown, scope?: Scope) => unknown;

/** A step that waits for an outcome. It is a copy without the upstream, so that a run keeps nothing that has ended. */
interface Frame extends Pick<Node, 'kind' | 'payload' | 'call'> {
  readonly below: Frame | undefined;
}

/**
 * One subscription to a Uni. A loop walks up the nodes to a leaf, stacking the steps that it passes, and then carries
 * the leaf's outcome back through them. So the call stack stays flat, however long the chain or deep its recursion.
 */
export class UniRun<T> implements UniSink<unknown>, Work {
  readonly context: Context;
  private top: Frame | undefined = undefined;
  /** The innermost scope of a callback whose work has not ended. */
  private scope: WorkScope | undefined = undefined;
  /** The source that the run waits for. */
  private work: Work | undefined = undefined;
  /** Or the promise. */
  private promise: Promise<unknown> | undefined = undefined;
  /** While a source is being subscribed to: NEVER, or its outcome if it has answered already. */
  private answer: Node | undefined = undefined;

  /** `sink` is let go when the run ends or is cancelled. */
  constructor(private sink: ResultSink<T> | undefined) {
    this.context = sink!.context;
  }

  /** Apart from the constructor, so that the owner holds the run before any callback can ask to cancel it. */
  start(node: UniNode<T>): void {
    this.advance(node, false, undefined);
  }

  /** Stops the source first and then unwinds the steps, innermost first, as nested `finally` blocks would run. */
  cancel(): void {
    if (this.sink === undefined) return;
    this.sink = undefined;
    this.unwind();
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
    if (!running.enter()) return running.postpone(this.advance, this, node, hasFailed, value);
    try {
      this.loop(node, hasFailed, value);
    } finally {
      running.leave();
    }
  }

  /** Runs `next` if there is one; otherwise hands the outcome to the step on top of the stack. Payloads: see node.ts. */
  private loop(next: Node | undefined, hasFailed: boolean, value: unknown): void {
    while (this.sink !== undefined) {
      if (next === undefined) {
        while (this.scope !== undefined && this.scope.level === this.top) this.scope = this.scope.leave();
        if (this.top === undefined) return this.finish(this.sink, hasFailed, value);
      }
      try {
        if (next !== undefined) {
          let { top } = this;
          for (; next.upstream !== undefined; next = next.upstream) {
            top = { kind: next.kind, payload: next.payload, call: next.call, below: top };
          }
          this.top = top;
          const { kind, payload, call }: Node = next;
          next = undefined;
          hasFailed = kind === 'failure';
          if (kind === 'item' || hasFailed) value = payload;
          else if (kind === 'defer') next = toNode((payload as Callback)(this.openScope()), call);
          else if (kind === 'promise') return this.follow(payload as Promise<unknown>);
          else if (kind === 'lazy') next = (payload as Callback)(this.context) as Node;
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
        else if ((next = toNode((payload as Callback)(value, this.openScope()), call)).kind === 'item') {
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

    // The run was cancelled. Whatever failure was on its way, or still may come, has nobody to go to.
    while (next?.upstream) next = next.upstream;
    if (next?.kind === 'promise') this.follow(next.payload as Promise<unknown>);
    else if (next?.kind === 'failure') reportDropped(next.payload, 'late');
    else if (next === undefined && hasFailed) reportDropped(value, 'late');
  }

  private pop(): Frame | undefined {
    const { top } = this;
    this.top = top?.below;
    return top;
  }

  private openScope(): Scope {
    const { scope, top } = this;
    // Work in tail position ends together with the work around it. Sharing its scope keeps endless recursion flat.
    if (scope !== undefined && scope.level === top && !scope.hasSignal) return scope;
    return (this.scope = new WorkScope(this.context, top, scope));
  }

  protected follow(promise: Promise<unknown>): void {
    if (isLasting(promise)) return sharedWaitFor(promise).subscribe(this);
    if (this.sink === undefined) noteLasting(promise);
    else this.promise = promise;
    promise.then(
      (item) => this.advance(undefined, false, item),
      (failure) => this.advance(undefined, true, failure),
    );
  }

  /** Gives the source's outcome if it has one already. */
  private subscribeTo(source: UniSource<unknown>): Node | undefined {
    this.answer = NEVER;
    try {
      source.subscribe(this);
      return this.answer === NEVER ? undefined : this.answer;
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
    if (!stopping.enter()) return stopping.postpone(this.unwind, this);
    try {
      this.work?.cancel();
      if (this.promise) noteLasting(this.promise);
      this.work = this.promise = undefined;
      do {
        for (; this.scope && this.scope.level === this.top; this.scope = this.scope.leave()) this.scope.abort();
      } while (this.cancelStep(this.pop()));
    } finally {
      stopping.leave();
    }
  }

  private cancelStep(step: Frame | undefined): boolean {
    if (step?.kind === 'react') (step.payload as Reaction<unknown, unknown>).onCancel?.(this.context);
    return step !== undefined;
  }
}
