import { warnOnce } from '@mutiny-ts/core/base';

/** The key under which Node, Deno and Bun ask an object how `console.log` should show it. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

/** Kept apart, so that a Uni or a Multi with no name needs no field for one. */
const names = new WeakMap<object, string>();

export function withName<R extends object>(named: R, name: string): R {
  names.set(named, name);
  return named;
}

export function show(kind: 'Uni' | 'Multi', value: object): string {
  const name = names.get(value);
  return name === undefined ? kind : `${kind} '${name}'`;
}

export function showAsJson(kind: 'Uni' | 'Multi', value: object): string {
  const remedy = kind === 'Uni' ? 'Await it first' : 'Await its collect().asList() first, or stream it';
  warnOnce(`a ${kind} was turned into JSON, as when a route returns one by mistake. ${remedy}`);
  return `[${show(kind, value)} that was not awaited]`;
}
