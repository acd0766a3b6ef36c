import {
  BackPressureFailure,
  CompositeException,
  IllegalStateException,
  NoSuchElementException,
  TimeoutException,
} from 'mutiny-ts';

const [a, b, c] = ['a', 'b', 'c'].map((message) => new Error(message));

it.each(Object.entries({ BackPressureFailure, IllegalStateException, NoSuchElementException, TimeoutException }))(
  '%s is an Error that has its own name and takes a cause',
  (name, type) => {
    const error = new type('why', { cause: a });
    expect(error).toBeInstanceOf(Error);
    expect([String(error), error.cause]).toEqual([`${name}: why`, a]);
  },
);

describe('CompositeException', () => {
  it.each([
    ['an array', new CompositeException([a, b])],
    ['arguments', new CompositeException(a, b)],
  ])('made from %s is an AggregateError whose cause is the first', (_, composite) => {
    expect(composite).toBeInstanceOf(AggregateError);
    expect([composite.name, composite.errors, composite.cause]).toEqual(['CompositeException', [a, b], a]);
  });

  it('gives a copy from getCauses', () => {
    const composite = new CompositeException([a, b]);
    composite.getCauses().pop();
    expect(composite.getCauses()).toEqual([a, b]);
  });

  it('flattens nested composites, but neither arrays nor other aggregates', () => {
    const aggregate = new AggregateError([a]);
    expect(new CompositeException([new CompositeException([a, b]), [c], aggregate]).errors).toEqual([
      a,
      b,
      [c],
      aggregate,
    ]);
  });

  it('lists its failures, unless it is given a message', () => {
    expect(new CompositeException([a, 'text', null]).message).toBe(
      "3 failures:\n  1. Error: a\n  2. 'text'\n  3. null",
    );
    expect(new CompositeException([a]).message).toBe('1 failure:\n  1. Error: a');
    expect(new CompositeException([a], 'mine').message).toBe('mine');
  });

  it('lists the first ten, and keeps them all', () => {
    const { message, errors } = new CompositeException([...Array(200_000).keys()]);
    expect(message.split('\n').slice(10)).toEqual(['  10. 9', '  … and 199990 more']);
    expect(errors).toHaveLength(200_000);
  });

  const circular: Record<string, unknown> = {};
  circular.self = circular;

  it.each([
    ['a symbol', Symbol('s'), 'Symbol(s)'],
    ['a bigint', 7n, '7n'],
    ['an object with no prototype', Object.create(null), '{}'],
    ['a circular object', circular, 'an Object'],
    [
      'an object whose getter throws',
      {
        name: 'n',
        get message() {
          throw a;
        },
      },
      'an unprintable object',
    ],
    ['a long text', 'x'.repeat(500), `'${'x'.repeat(119)}…`],
  ])('can list %s', (_, failure, shown) => {
    expect(new CompositeException([failure]).message).toBe(`1 failure:\n  1. ${shown}`);
  });
});
