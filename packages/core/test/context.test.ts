import { Context, NoSuchElementException } from 'mutiny-ts';

it.each([
  ['pairs', Context.of('user', 7, 'trace', 'abc')],
  ['an object', Context.from({ user: 7, trace: 'abc' })],
  ['a Map', Context.from(new Map(Object.entries({ user: 7, trace: 'abc' })))],
])('is made from %s', (_, context) => {
  expect([context.keys(), context.get('user'), context.isEmpty()]).toEqual([new Set(['user', 'trace']), 7, false]);
});

it('is made from another context', () => {
  expect(Context.from(Context.of('user', 7)).keys()).toEqual(new Set(['user']));
});

it('shares nothing with its origin, its keys, or another empty context', () => {
  const origin = new Map([['user', 7]]);
  const context = Context.from(origin);
  origin.clear();
  context.keys().clear();
  Context.empty().put('user', 8);
  expect([context.get('user'), Context.empty().isEmpty()]).toEqual([7, true]);
});

it('puts, replaces and deletes in place', () => {
  const context = Context.empty();
  expect(context.delete('absent').put('a', 1).put('a', 2).put('b', 3).delete('b')).toBe(context);
  expect([context.get('a'), context.contains('b'), context.delete('a').isEmpty()]).toEqual([2, false, true]);
});

it.each([undefined, null, 0, ''])('counts %p as a value', (value) => {
  const context = Context.of('key', value);
  expect([context.contains('key'), context.get('key'), context.getOrElse('key', 'fallback')]).toEqual([
    true,
    value,
    value,
  ]);
});

it.each(['user', 'toString', '__proto__'])('get throws for the absent key %p, and names it', (key) => {
  expect(() => Context.empty().get(key)).toThrow(NoSuchElementException);
  expect(() => Context.of('other', 1).get(key)).toThrow(`'${key}'`);
});

it('getOrElse calls a function only if the key is absent, and stores nothing', () => {
  const fallback = jest.fn(() => 2);
  const context = Context.of('a', 1);
  expect([context.getOrElse('a', fallback), context.getOrElse('b', fallback), context.contains('b')]).toEqual([
    1,
    2,
    false,
  ]);
  expect(fallback).toHaveBeenCalledTimes(1);
});

it('takes symbols as keys, copies them, and leaves them out of keys()', () => {
  const key = Symbol('user');
  for (const context of [Context.of(key, 7), Context.from({ [key]: 7 }), Context.from(Context.empty().put(key, 7))]) {
    expect([context.get(key), context.keys().size, context.contains(Symbol('user'))]).toEqual([7, 0, false]);
    expect(context.delete(key).isEmpty()).toBe(true);
  }
});

it('equals a context with the same entries', () => {
  const context = Context.of('a', NaN, 'b', undefined);
  expect(context.equals(Context.of('b', undefined, 'a', NaN))).toBe(true);
  const others = [
    null,
    {},
    Context.of('a', NaN),
    Context.of('a', NaN, 'c', undefined),
    Context.from(context).put(Symbol(), 1),
  ];
  expect(others.filter((other) => context.equals(other))).toEqual([]);
});

it('shows its entries', () => {
  expect(String(Context.of('a', 'x', Symbol('b'), 7))).toBe('Context{entries={a=x, Symbol(b)=7}}');
});
