import { Multi, Uni } from 'mutiny-ts';
import { read, withImports } from './code-blocks.js';
import { compile, run } from './compile.js';

// Each row of "Likely mistakes" in docs/start/getting-started.md, with what points to the fix.
const MISTAKES = [
  { code: 'price.onFailure.retry()', typeError: /'retry' does not exist on type '\{ \(\): UniOnFailure/ },
  {
    code: 'await price.map(async (n) => n + 1)',
    hint: 'For asynchronous work, use `chain`',
    warning: 'Use chain for map',
  },
  { code: 'ids.map(async (id) => id + 1)', hint: 'for asynchronous work, use `concatMap`' },
  { code: 'await price.chain((n) => n + 1)', typeError: /not assignable to type 'UniLike/, failure: 'use map()' },
  { code: 'price.invoke(async () => save({}))', hint: 'To wait for a promise or run a Uni, use `call`' },
  { code: 'price.invoke(() => user)', hint: 'run a Uni, use `call`' },
  { code: 'await ids.call((id) => save({ id }))', hint: '`await multi` runs nothing' },
  { code: 'Uni.createFrom().promise(save({}))', hint: 'a retry cannot start it again' },
  { code: 'await price.onFailure().retry()', hint: '`retry().atMost(3)`', warning: 'End it, as with .atMost(n)' },
  { code: "await price.ifNoItem().after('2s')", hint: '`.fail()`', warning: 'End it, as with .fail()' },
  { code: 'price.onFailure().retry(3)', typeError: /Expected 0 arguments/, failure: 'retry().atMost(' },
  { code: 'Uni.zip(price, user)', typeError: /Expected 0 arguments/, failure: 'Uni.zip().unis(' },
  { code: "price.ifNoItem().after('5 sec')", typeError: /not assignable to .* 'Duration'/, failure: "'2s'" },
  { code: 'price.subscribe(console.log)', typeError: /Expected 0 arguments/, failure: 'subscribe().with(' },
];

const nameOf = (code: string) => `mistake-${MISTAKES.findIndex((mistake) => mistake.code === code)}`;
const compiled = compile(Object.fromEntries(MISTAKES.map(({ code }) => [nameOf(code), withImports(code)])));

let warn;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation(() => {})));
afterEach(() => warn.mockRestore());

it.each(MISTAKES)(
  'points from $code to the fix',
  async ({ code, typeError, hint, failure, warning }) => {
    expect(read('docs/start/getting-started.md')).toContain(`| \`${code}\``);
    expect(compiled.errorsIn(nameOf(code))).toEqual(typeError ? [expect.stringMatching(typeError)] : []);
    if (hint) expect(compiled.hintsIn(nameOf(code))).toContain(hint);
    if (failure) await expect(run(withImports(code))).rejects.toThrow(failure);
    if (warning) {
      await run(withImports(code));
      expect(warn.mock.calls).toEqual([[expect.stringContaining(warning)]]);
    }
  },
  60_000,
);

describe('a group that is awaited in place of a Uni', () => {
  const one = Uni.createFrom().item(1);

  it.each([
    ['asTuple', Uni.zip().unis(one, one)],
    ['indefinitely', one.await()],
    ['andFailFast', Uni.join().all(one)],
    ['withItem', Uni.join().first(one)],
    ['indefinitely', one.memoize()],
    ['asList', Multi.createFrom().items(1).collect()],
    ['with', one.subscribe()],
    [
      'merge',
      Multi.createFrom()
        .items(1)
        .onItem()
        .transformToUni(() => one),
    ],
  ])('warns once, names %s, and is still the result', async (ending, group) => {
    expect((await group) === group).toBe(true);
    expect(await group).toHaveProperty(ending);
    expect(warn.mock.calls).toEqual([[expect.stringContaining(`nothing ran. End it, as with .${ending}(`)]]);
  });
});

it('warns of a Uni that is the item of an awaited one, but not of one that a subscriber takes', async () => {
  let fresh;
  jest.isolateModules(() => void (fresh = jest.requireActual('mutiny-ts').Uni));
  const nested = fresh.createFrom().item(fresh.createFrom().item(1));
  nested.subscribe().with(() => {});
  expect(warn).not.toHaveBeenCalled();
  expect([await nested, await nested]).toEqual([1, 1]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('no retry, timeout or cancel has covered')]]);
});
