import fc from 'fast-check';
import { Multi, Uni } from 'mutiny-ts';
import { OPERATORS } from './operators.js';
import { run } from './run.js';
import type { Demand, Disturbance } from './run.js';
import { failingAfter, SOURCES } from './sources.js';
import { World } from './world.js';

// For a longer run: RANDOM_CHAINS=200000 RANDOM_SEED=7 npx jest random/chains
const numRuns = Number(process.env.RANDOM_CHAINS ?? 2_000);
const seed = Number(process.env.RANDOM_SEED ?? 1);

const demands = fc.constantFrom<Demand>('all', 'inside', 1, 3);
const plans = (operators: string[]) =>
  fc.record({
    source: fc.constantFrom(...Object.keys(SOURCES)),
    items: fc.array(fc.nat(6), { maxLength: 6 }),
    steps: fc.array(fc.tuple(fc.constantFrom(...operators), fc.integer({ min: 1, max: 4 })), { maxLength: 4 }),
  });
const disturbances = fc.array(
  fc.record<Disturbance>({
    act: fc.constantFrom('cancel', 'abort', 'throw', 'request'),
    where: fc.constantFrom('callback', 'signal'),
    at: fc.nat(8),
  }),
  { maxLength: 2 },
);

type Plan = { source: string; items: number[]; steps: [string, number][] };

function build({ source, items, steps }: Plan, world: World, fails = false): Multi<number> {
  const start = world.link(source, SOURCES[source](items, world));
  return steps.reduce(
    (multi, [name, n]) => world.link(name, OPERATORS[name].apply(multi, n, world)),
    fails ? failingAfter(start) : start,
  );
}

const TIME_LIMIT = 30_000 + numRuns * 20;

it(
  'keeps the protocol at every link, leaves nothing behind, and does the same a second time, whatever happens',
  () =>
    fc.assert(
      fc.asyncProperty(
        plans(Object.keys(OPERATORS)),
        fc.boolean(),
        fc.boolean(),
        demands,
        disturbances,
        async (plan, watched, fails, demand, events) => {
          const world = new World(watched);
          const chain = build(plan, world, fails);
          const first = await run(chain, world, demand, events);
          expect(world.breaches).toEqual([]);
          expect(await run(chain, world, demand, events)).toEqual(first);
          expect(world.breaches).toEqual([]);
        },
      ),
      { numRuns, seed },
    ),
  TIME_LIMIT,
);

it(
  'gives the items of the array model under any demand, on the plain paths and the fast ones',
  () =>
    fc.assert(
      fc.asyncProperty(
        plans(Object.keys(OPERATORS).filter((name) => OPERATORS[name].model)),
        fc.boolean(),
        demands,
        async (plan, watched, demand) => {
          const world = new World(watched);
          const items = plan.steps.reduce((all, [name, n]) => OPERATORS[name].model!(all, n), plan.items);
          expect(await run(build(plan, world), world, demand, [])).toEqual({ items, end: 'completed' });
          expect(world.breaches).toEqual([]);
        },
      ),
      { numRuns: numRuns / 2, seed },
    ),
  TIME_LIMIT,
);

/** Each adds one level to the call stack, and changes no signal. */
const LEVELS: ((multi: Multi<number>) => Multi<number>)[] = [
  (multi) => Multi.createFrom().deferred(() => multi),
  (multi) => multi.onFailure().retry().atMost(0),
  (multi) => multi.onRequest().invoke(() => {}),
];

/** Calls `task` from inside `depth` runs. */
function nested<R>(depth: number, task: () => R): R {
  let result: R;
  let uni: Uni<unknown> = Uni.createFrom().item(() => void (result = task()));
  for (let i = 0; i < depth; i++) uni = uni.onSubscription().invoke(() => {});
  uni.subscribe().with(() => {});
  return result!;
}

it(
  'gives the same signals at any depth of the chain and of the stack',
  () =>
    fc.assert(
      fc.asyncProperty(
        plans(Object.keys(OPERATORS)),
        fc.boolean(),
        demands,
        fc.constantFrom(...LEVELS),
        fc.integer({ min: 1, max: 200 }),
        fc.boolean(),
        async (plan, fails, demand, level, depth, inChain) => {
          const outcomeAt = (links: number, runs: number) => {
            const world = new World(false);
            let chain = build(plan, world, fails);
            for (let i = 0; i < links; i++) chain = level(chain);
            return nested(runs, () => run(chain, world, demand, []));
          };
          expect(await (inChain ? outcomeAt(depth, 0) : outcomeAt(1, depth))).toEqual(await outcomeAt(1, 0));
        },
      ),
      { numRuns: numRuns / 4, seed },
    ),
  TIME_LIMIT,
);

it(
  'gives the same signals when its arrays are plain iterables',
  () =>
    fc.assert(
      fc.asyncProperty(plans(Object.keys(OPERATORS)), fc.boolean(), demands, async (plan, fails, demand) => {
        const outcomeWith = (hasArrays: boolean) => {
          const world = new World(false, hasArrays);
          return run(build({ ...plan, source: 'array' }, world, fails), world, demand, []);
        };
        expect(await outcomeWith(false)).toEqual(await outcomeWith(true));
      }),
      { numRuns: numRuns / 4, seed },
    ),
  TIME_LIMIT,
);

it.each(Object.keys(OPERATORS).filter((name) => OPERATORS[name].reads))(
  '%s reads no further ahead than it says',
  async (name) => {
    for (const [demand, n] of [
      [1, 1],
      [2, 4],
      [7, 2],
      [300, 3],
    ]) {
      const world = new World(false);
      let taken = 0;
      const source = Multi.createFrom()
        .range(0, 5_000)
        .invoke(() => taken++);
      await run(OPERATORS[name].apply(source, n, world).select().first(demand), world, 1, []);
      expect(world.breaches).toEqual([]);
      expect(taken).toBeLessThanOrEqual(OPERATORS[name].reads!(demand, n));
    }
  },
);
