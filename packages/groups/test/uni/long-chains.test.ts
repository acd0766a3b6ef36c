import { Uni } from 'mutiny-ts';
import { boom, failing, just, ManualUni, observe } from '../support/uni-probes.js';

const LINKS = 100_000;
/** For operators that start a run of their own for each link. It is still far deeper than the call stack. */
const NESTED_LINKS = 20_000;

const idle = { now: () => 0, schedule: () => ({ cancel() {} }) };
const one = just(1);
const never = Uni.createFrom().nothing();

describe.each<[string, number, (uni: Uni<any>) => Uni<unknown>]>([
  ['map', LINKS, (uni) => uni.map((n) => n)],
  ['chain', LINKS, (uni) => uni.chain(just)],
  ['call', LINKS, (uni) => uni.call(() => one)],
  ['deferred', LINKS, (uni) => Uni.createFrom().deferred(() => uni)],
  [
    'ifNotNull',
    LINKS,
    (uni) =>
      uni
        .onItem()
        .ifNotNull()
        .transform((n) => n),
  ],
  ['recoverWithUni', LINKS, (uni) => uni.onFailure().recoverWithUni(failing)],
  ['retry', LINKS, (uni) => uni.onFailure().retry().atMost(0)],
  ['onItemOrFailure', LINKS, (uni) => uni.onItemOrFailure().invoke(() => {})],
  ['transformWithEmitter', NESTED_LINKS, (uni) => uni.onItem().transformWithEmitter((n, e) => e.complete(n))],
  ['eventually', NESTED_LINKS, (uni) => uni.eventually(() => {})],
  ['onSubscription', NESTED_LINKS, (uni) => uni.onSubscription().invoke(() => {})],
  ['ifNoItem', NESTED_LINKS, (uni) => uni.ifNoItem().after('1s').on(idle).fail()],
  ['memoize', NESTED_LINKS, (uni) => uni.memoize().until(() => true)],
  ['and', NESTED_LINKS, (uni) => uni.and(one).map(([n]) => n)],
  ['or', NESTED_LINKS, (uni) => never.or().unis(uni)],
  ['toMulti().toUni()', NESTED_LINKS, (uni) => uni.toMulti().toUni()],
  [
    'retry().when',
    NESTED_LINKS,
    (uni) =>
      uni
        .onFailure(Date)
        .retry()
        .when((failures) => failures),
  ],
])('a chain of %s, %i links long,', (_, links, link) => {
  function chainOver(source: Uni<unknown>): Uni<unknown> {
    let uni = source;
    for (let i = 0; i < links; i++) uni = link(uni);
    return uni;
  }

  it('gives an item that is there at once', () => {
    expect(observe(chainOver(one)).item).toBe(1);
  });

  it('passes a later item, a failure and a cancel', () => {
    const source = new ManualUni();
    const uni = chainOver(source.uni);
    const succeeding = observe(uni);
    source.complete(1);
    const failed = observe(uni);
    source.fail(boom);
    observe(uni).cancel();
    expect([succeeding.item, failed.failure, source.cancelled]).toEqual([1, boom, 1]);
  });
});
