import { NEVER, UniNode } from './node.js';
import type { Reaction } from './node.js';
import type { UniSource } from './protocol.js';

type Node = UniNode<unknown>;

/** A node without its upstream. */
type StepOnly = Pick<Node, 'kind' | 'payload' | 'call'>;

/**
 * A step that waits on a run's stack for an outcome. It has no upstream, so that a run keeps nothing that has ended.
 */
export interface Frame extends StepOnly {
  readonly below: Frame | undefined;
}

function isStep(node: Node): node is Node & { readonly upstream: Node } {
  return node.upstream !== undefined && node.kind !== 'lazy';
}

export function reactionOf(step: StepOnly): Reaction<unknown, unknown> | undefined {
  return step.kind === 'react' ? (step.payload as Reaction<unknown, unknown>) : undefined;
}

/** Walks up from `node` to its leaf, pushing each step onto the stack `top`. Returns the leaf and the new top. */
export function unfold(node: Node, top: Frame | undefined): { leaf: Node; top: Frame | undefined } {
  for (; isStep(node); node = node.upstream)
    top = { kind: node.kind, payload: node.payload, call: node.call, below: top };
  return { leaf: node, top };
}

/**
 * The steps, first to last, that a late item (one that comes after a cancel) still goes through. Returns `undefined`
 * if a step rules a late item out.
 */
export function stepsForLateItem(top: Frame | undefined): StepOnly[] | undefined {
  const steps: StepOnly[] = [];
  for (let frame = top; frame !== undefined; frame = frame.below) {
    const reaction = reactionOf(frame);
    if (reaction?.blocksLateItem) return undefined;
    if (reaction?.onCancel === undefined) steps.push(frame);
  }
  return steps;
}

export function followedBy(leaf: Node, steps: readonly StepOnly[]): Node {
  return steps.reduce<Node>((node, { kind, payload, call }) => new UniNode(kind, node, payload, call), leaf);
}

/**
 * Builds a Uni that never ends and starts none of the work of `node`, but runs its clean-ups when cancelled. That
 * includes those upstream of a timeout, a retry or a guard.
 */
export function cleanUpsOnly(node: Node | undefined): Node {
  const steps: StepOnly[] = [];
  while (node !== undefined) {
    if (reactionOf(node)?.onCancel) steps.push(node);
    node = node.kind === 'source' ? (node.payload as UniSource<unknown>).upstream : node.upstream;
  }
  return followedBy(NEVER, steps.reverse());
}
