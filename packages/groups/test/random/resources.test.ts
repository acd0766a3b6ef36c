import fc from 'fast-check';
import { Infrastructure, Multi, Uni } from 'mutiny-ts';
import { VirtualScheduler } from 'mutiny-ts/testing';

// For a longer run: RANDOM_CHAINS=200000 RANDOM_SEED=7 npx jest random/resources
const numRuns = Number(process.env.RANDOM_CHAINS ?? 1_500);
const seed = Number(process.env.RANDOM_SEED ?? 1);

const [uni, multi] = [Uni.createFrom(), Multi.createFrom()];

interface Plan {
  readonly kind: string;
  /** How long acquiring or working takes, and how long cleaning up takes. 0 is synchronous. */
  readonly time: number;
  readonly cleanUpTime: number;
  readonly fails: 'no' | 'work' | 'clean-up';
  readonly parts: readonly Plan[];
}

/** Something that has started and not ended: a promise, a resource or a stretch of a chain with a clean-up. */
class Span {
  isCleaningUp = false;

  /** `isRaced`: a race lies between this and `outer`, so only a Uni's resource, or `stopped`, has to wait for it. */
  constructor(
    readonly kind: 'promise' | 'clean-up' | 'uni resource',
    readonly outer: Place,
  ) {}
}
type Place = { readonly span: Span | undefined; readonly isRaced: boolean };

class Run {
  readonly clock = new VirtualScheduler();
  readonly open = new Set<Span>();
  readonly breaches: string[] = [];

  /** A promise that ignores its signal. */
  work(place: Place, millis: number, fails: boolean): Promise<number> {
    const span = new Span('promise', place);
    this.open.add(span);
    return new Promise((resolve, reject) =>
      this.clock.schedule(() => (this.open.delete(span), fails ? reject(new Error('work')) : resolve(1)), millis),
    );
  }

  enter(kind: Span['kind'], place: Place): Span {
    const span = new Span(kind, place);
    this.open.add(span);
    return span;
  }

  acquire(kind: Span['kind'], place: Place, { time }: Plan): Uni<Span> {
    if (time === 0) return uni.item(() => this.enter(kind, place));
    // Not by `map`, so that the resource exists whether or not the chain goes on.
    return uni.promise(() => this.work(place, time, false).then(() => this.enter(kind, { ...place, isRaced: true })));
  }

  cleanUp(span: Span, { cleanUpTime, fails }: Plan): Promise<void> | void {
    if (span.isCleaningUp) this.breaches.push(`a ${span.kind} was cleaned up twice`);
    span.isCleaningUp = true;
    for (const other of this.open)
      if (this.mustWait(span, other)) this.breaches.push(`a ${span.kind} did not wait for a ${other.kind}`);
    const end = () => {
      this.open.delete(span);
      if (fails === 'clean-up') throw new Error('clean-up');
    };
    return cleanUpTime === 0
      ? end()
      : new Promise<void>((resolve) => this.clock.schedule(resolve, cleanUpTime)).then(end);
  }

  private mustWait(span: Span, inner: Span): boolean {
    let isRaced = inner.kind === 'promise';
    for (let place = inner.outer; place.span; place = place.span.outer) {
      isRaced ||= place.isRaced;
      if (place.span === span) return span.kind === 'uni resource' || !isRaced;
    }
    return false;
  }
}

type Build = (place: Place) => Uni<unknown>;
type Shape = (run: Run, plan: Plan, place: Place, a: Build, b: Build) => Uni<unknown>;
const inside = (span: Span): Place => ({ span, isRaced: false });
const raced = (place: Place): Place => ({ ...place, isRaced: true });
const cleaned =
  (wrap: (work: Uni<unknown>, cleanUp: () => unknown) => Uni<unknown>): Shape =>
  (run, plan, place, a) =>
    uni.deferred(() => {
      const span = run.enter('clean-up', place);
      return wrap(a(inside(span)), () => run.cleanUp(span, plan));
    });

const SHAPES: Record<string, Shape> = {
  work: (run, plan, place) => uni.promise(() => run.work(place, plan.time, plan.fails === 'work')),
  uniResource: (run, plan, place, a) =>
    uni
      .resource(run.acquire('uni resource', place, plan), (span) => a(inside(span)))
      .withFinalizer((span) => run.cleanUp(span, plan)),
  multiResource: (run, plan, place, a) =>
    multi
      .resourceFromUni(
        () => run.acquire('clean-up', place, plan),
        (span) => a(inside(span)),
      )
      .withFinalizer((span) => run.cleanUp(span, plan))
      .collect()
      .asList(),
  eventually: cleaned((work, cleanUp) => work.eventually(cleanUp)),
  onTermination: cleaned((work, cleanUp) =>
    work
      .toMulti()
      .onTermination()
      .call(async () => cleanUp())
      .toUni(),
  ),
  steps: (run, plan, place, a, b) =>
    uni.steps(function* () {
      const span = run.enter('clean-up', place);
      try {
        yield* a(inside(span));
        return yield* b(inside(span));
      } finally {
        yield* uni.voidItem().eventually(() => run.cleanUp(span, plan));
      }
    }),
  chain: (_, __, place, a, b) => a(place).chain(() => b(place)),
  retry: (_, __, place, a) => a(place).onFailure().retry().atMost(1),
  recover: (_, __, place, a, b) => a(place).onFailure().recoverWithUni(b(place)),
  collectedZip: (_, __, place, a, b) => Uni.zip().unis(a(place), b(place)).collectFailures().discardItems(),
  firstOfMerge: (_, __, place, a, b) =>
    Multi.merge().collectFailures().streams(a(place), b(place).toMulti()).select().first(1).collect().asList(),
  concat: (_, __, place, a, b) => Multi.concat().streams(a(place), b(place)).collect().asList(),
  graceful: (_, plan, place, a) =>
    a(place)
      .ifNoItem()
      .after(plan.time + 1)
      .gracefully()
      .fail(),
  timeout: (_, plan, place, a, b) =>
    a(raced(place))
      .ifNoItem()
      .after(plan.time + 1)
      .recoverWithUni(b(place)),
  streamTimeout: (_, plan, place, a) =>
    a(raced(place))
      .toMulti()
      .ifNoItem()
      .after(plan.time + 1)
      .fail()
      .toUni(),
  hedge: (_, plan, place, a) =>
    a(raced(place))
      .ifNoItem()
      .after(plan.time + 1)
      .hedge(),
  or: (_, __, place, a, b) =>
    a(raced(place))
      .or()
      .unis(b(raced(place))),
  zip: (_, __, place, a, b) => a(raced(place)).and(b(raced(place))),
  merge: (_, __, place, a, b) =>
    multi
      .items(a, b)
      .flatMap((part) => part(raced(place)))
      .collect()
      .asList(),
  latest: (_, __, place, a, b) =>
    multi
      .items(a, b)
      .onItem()
      .transformToUni((part) => part(raced(place)))
      .switchToLatest()
      .toUni(),
};

function build(run: Run, plan: Plan, place: Place): Uni<unknown> {
  const [a, b] = [0, 1].map((i) => (inner: Place) => build(run, plan.parts[i], inner));
  return SHAPES[plan.kind](run, plan, place, a, b);
}

function plans(depth: number): fc.Arbitrary<Plan> {
  return fc.record<Plan>({
    kind: depth === 0 ? fc.constant('work') : fc.constantFrom('uniResource', 'eventually', ...Object.keys(SHAPES)),
    time: fc.nat(8),
    cleanUpTime: fc.nat(4),
    fails: fc.constantFrom('no', 'no', 'no', 'no', 'work', 'clean-up'),
    parts: depth === 0 ? fc.constant([]) : fc.tuple(plans(depth - 1), plans(depth - 1)),
  });
}

afterEach(() => Infrastructure.reset());

it(
  'releases each resource once, in order and never under running work, and then has stopped, whenever the cancel comes',
  () =>
    fc.assert(
      fc.asyncProperty(plans(4), fc.nat(25), async (plan, cancelAt) => {
        const run = new Run();
        const onFailure = (failure: unknown) => failure instanceof TypeError && run.breaches.push(`${failure.stack}`);
        Infrastructure.setDefaultScheduler(run.clock);
        Infrastructure.setDroppedFailureHandler(onFailure);
        const handle = build(run, plan, { span: undefined, isRaced: false })
          .subscribe()
          .with(() => {}, onFailure);
        let openWhenStopped: Span[] | undefined;
        void handle.stopped.then(() => (openWhenStopped = [...run.open]));
        run.clock.schedule(() => handle.cancel(), cancelAt);
        await run.clock.runAll();
        expect({ breaches: run.breaches, openWhenStopped }).toEqual({ breaches: [], openWhenStopped: [] });
        expect(run.clock.now()).toBeLessThan(5_000);
      }),
      { numRuns, seed },
    ),
  30_000 + numRuns * 20,
);
