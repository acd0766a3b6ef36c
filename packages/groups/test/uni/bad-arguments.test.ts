import { BackOff, Context, Infrastructure, Schedulers, Uni } from 'mutiny-ts';
import { boom, just } from '../support/uni-probes.js';

const uni = just(1);
const create = Uni.createFrom();
const onItem = uni.onItem();
const retry = uni.onFailure().retry();
const backingOff = retry.withBackOff(10);
const timeout = uni.ifNoItem().after(10);
const pair = Uni.zip().unis(uni, uni);
const list = Uni.zip().unis([uni]);
const noop = () => {};

/** The arguments, the class of the error, and how its message shows the value. */
type Bad = [args: unknown[], type: typeof TypeError, shown: string];

const MISSING: Bad[] = [[[], TypeError, 'undefined']];
const WRONG_KIND: Bad[] = [
  [[42], TypeError, '42'],
  [['text'], TypeError, "'text'"],
];
const REQUIRED: Bad[] = [...MISSING, ...WRONG_KIND, [[null], TypeError, 'null']];
const NUMBER: Bad[] = [...MISSING, [[-1], RangeError, '-1'], [[NaN], RangeError, 'NaN'], [[null], TypeError, 'null']];
const COUNT: Bad[] = [...NUMBER, [[1.5], RangeError, '1.5'], [['3'], TypeError, "'3'"]];
const CONCURRENCY: Bad[] = [...COUNT, [[0], RangeError, '0']];
const DURATION: Bad[] = [...NUMBER, [['5 sec'], RangeError, "'5 sec'"], [['1.5x'], RangeError, "'1.5x'"]];
const MEMBERS: Bad[] = [
  [[uni, 42], TypeError, '42'],
  [[[uni, null]], TypeError, 'null'],
  [[noop], TypeError, 'the function noop'],
];
const OPTIONS: Bad[] = [
  ...WRONG_KIND,
  [[{ signal: new AbortController() }], TypeError, 'an AbortController'],
  [[{ context: { user: 7 } }], TypeError, '{"user":7}'],
  [[new AbortController().signal], TypeError, 'an AbortSignal'],
  [[Context.empty()], TypeError, 'a Context'],
];
const NONE_ALLOWED: Bad[] = [[[3], TypeError, '3']];

/** The same bad values, behind good arguments. */
const after = (good: unknown[], cases: Bad[]): Bad[] =>
  cases.filter(([args]) => args.length > 0).map(([args, type, shown]) => [[...good, ...args], type, shown]);

const TABLE: [group: string, target: any, methods: string, cases: Bad[]][] = [
  ['Uni', Uni, 'createFrom combine zip join', NONE_ALLOWED],
  ['createFrom()', create, 'item failure', MISSING],
  ['createFrom()', create, 'promise emitter deferred context multi publisher converter', REQUIRED],
  ['uni', uni, 'map chain flatMap invoke call eventually plug stage withContext', REQUIRED],
  ['uni', uni, 'emitOn runSubscriptionOn awaitUsing', REQUIRED],
  ['uni', uni, 'replaceWith replaceIfNullWith', MISSING],
  ['uni', uni, 'onFailure and', [...WRONG_KIND, [[undefined], TypeError, 'undefined']]],
  ['uni', uni, 'and', [[[uni, uni], TypeError, '2']]],
  ['uni', uni, 'or subscribe', NONE_ALLOWED],
  ['uni', uni, 'await toPromise', OPTIONS],
  [
    'uni',
    uni,
    'log',
    [
      [[''], TypeError, "''"],
      [[42], TypeError, '42'],
    ],
  ],
  ['uni', uni, 'plug', [[[() => 42], TypeError, '42']]],
  ['onItem()', onItem, 'transform transformToUni transformWithEmitter transformToMulti invoke call castTo', REQUIRED],
  ['onItem()', onItem, 'failWith', MISSING],
  ['delayIt()', onItem.delayIt(), 'by', DURATION],
  ['delayIt()', onItem.delayIt(), 'until onExecutor', REQUIRED],
  ['ignore()', onItem.ignore(), 'andSwitchTo', REQUIRED],
  ['ignore()', onItem.ignore(), 'andContinueWith', MISSING],
  ['ifNull()', onItem.ifNull(), 'switchTo', REQUIRED],
  ['ifNull()', onItem.ifNull(), 'failWith continueWith', MISSING],
  [
    'ifNotNull()',
    onItem.ifNotNull(),
    'invoke call transform transformToUni transformWithEmitter transformToMulti',
    REQUIRED,
  ],
  ['ifNotNull()', onItem.ifNotNull(), 'failWith', MISSING],
  ['onFailure()', uni.onFailure(), 'invoke call transform recoverWithUni', REQUIRED],
  ['onFailure()', uni.onFailure(), 'recoverWithItem', MISSING],
  ['onFailure()', uni.onFailure(), 'retry', NONE_ALLOWED],
  ['retry()', retry, 'atMost', COUNT],
  [
    'retry()',
    retry,
    'withBackOff',
    [...DURATION, [[100, 50], RangeError, '50'], [[1, '5 sec'], RangeError, "'5 sec'"], [[noop, 50], TypeError, '50']],
  ],
  ['retry()', retry, 'withJitter', [...NUMBER, [[2], RangeError, '2'], [['half'], TypeError, "'half'"]]],
  ['retry()', retry, 'withExecutor onRetry whilst until when', REQUIRED],
  ['retry()', retry, 'expireIn expireAt', [[[1_000], TypeError, 'none']]],
  ['withBackOff()', backingOff, 'expireIn', DURATION],
  [
    'withBackOff()',
    backingOff,
    'expireAt',
    [...NUMBER, [['1s'], TypeError, "'1s'"], [[new Date(NaN)], TypeError, 'Invalid Date']],
  ],
  ['onItemOrFailure()', uni.onItemOrFailure(), 'invoke call transform transformToUni transformWithEmitter', REQUIRED],
  ['onSubscription()', uni.onSubscription(), 'invoke call', REQUIRED],
  ['onTermination()', uni.onTermination(), 'invoke call', REQUIRED],
  ['onCancellation()', uni.onCancellation(), 'invoke call', REQUIRED],
  ['ifNoItem()', uni.ifNoItem(), 'after', DURATION],
  ['after()', timeout, 'on recoverWithUni', REQUIRED],
  ['after()', timeout, 'failWith recoverWithItem', MISSING],
  ['memoize()', uni.memoize(), 'until forDuration', REQUIRED],
  ['memoize()', uni.memoize(), 'forFixedDuration', DURATION],
  ['repeat()', uni.repeat(), 'atMost', COUNT],
  ['repeat()', uni.repeat(), 'withDelay', DURATION],
  ['repeat()', uni.repeat(), 'until whilst', REQUIRED],
  ['await()', uni.await(), 'atMost', DURATION],
  ['convert()', uni.convert(), 'with', REQUIRED],
  ['convert()', uni.convert(), 'toPromise', OPTIONS],
  ['subscribe()', uni.subscribe(), 'with', [...REQUIRED, ...after([noop], WRONG_KIND)]],
  ['subscribe()', uni.subscribe(), 'withSubscriber', [...REQUIRED, [[{}], TypeError, '{}']]],
  ['subscribe()', uni.subscribe(), 'using', OPTIONS],
  ['combine()', Uni.combine(), 'all any', NONE_ALLOWED],
  ['any()', Uni.combine().any(), 'of', MEMBERS],
  ['zip()', Uni.zip(), 'unis', [...MEMBERS, [[{ user: 42 }], TypeError, '42']]],
  ['and()', uni.and(), 'unis', MEMBERS],
  ['or()', uni.or(), 'unis', MEMBERS],
  ['unis(a, b)', pair, 'with withUni', REQUIRED],
  ['unis(a, b)', pair, 'usingConcurrencyOf', CONCURRENCY],
  ['unis(a)', Uni.zip().unis(uni), 'asTuple', [[[], RangeError, '1']]],
  ['unis(...ten)', Uni.zip().unis(...Array(10).fill(uni)), 'asTuple', [[[], RangeError, '10']]],
  ['unis(iterable)', list, 'with withUni', REQUIRED],
  ['join()', Uni.join(), 'all first', MEMBERS],
  [
    'join()',
    Uni.join(),
    'first',
    [
      [[], RangeError, '[]'],
      [[[]], RangeError, '[]'],
    ],
  ],
  ['join().all()', Uni.join().all(uni), 'usingConcurrencyOf', CONCURRENCY],
  ['join().first()', Uni.join().first(uni), 'usingConcurrencyOf', CONCURRENCY],
  ['builder()', Uni.join().builder(), 'add', REQUIRED],
  ['builder()', Uni.join().builder(), 'joinFirst', [[[], RangeError, '[]']]],
  ['BackOff', BackOff, 'constant linear geometric decorrelated', DURATION],
  ['BackOff', BackOff, 'linear', [...after([10], DURATION), [[10, 1, 5], RangeError, '5']]],
  [
    'BackOff',
    BackOff,
    'geometric',
    [...after([10], NUMBER), [[10, 0.5], RangeError, '0.5'], [[10, 2, 5], RangeError, '5']],
  ],
  ['BackOff', BackOff, 'decorrelated', [...after([10], DURATION), [[10, 5], RangeError, '5']]],
  ['Schedulers.timer', Schedulers.timer, 'schedule', [...REQUIRED, ...after([noop], DURATION)]],
  [
    'Context',
    Context,
    'of',
    [
      [['key'], RangeError, '["key"]'],
      [[42, 'value'], TypeError, '42'],
    ],
  ],
  ['Context', Context, 'from', [...REQUIRED, [[new Map([[42, 'value']])], TypeError, '42']]],
  ['context', Context.empty(), 'put', [...MISSING, [[42, 'value'], TypeError, '42']]],
  ['Infrastructure', Infrastructure, 'setDefaultScheduler setRandom setOperatorLogger', REQUIRED],
  ['Infrastructure', Infrastructure, 'setUnhandledFailureHandler setDroppedFailureHandler', REQUIRED],
];

function expectRefusal(target: any, method: string, [args, type, shown]: Bad): void {
  const build = () => target[method](...args);
  expect(build).toThrow(type);
  expect(build).toThrow(`${method}(`);
  expect(build).toThrow(`got ${shown}`);
}

it.each(
  TABLE.flatMap(([group, target, methods, cases]) =>
    methods.split(' ').map((method) => ({ group, method, target, cases })),
  ),
)('$method of $group throws while the chain is built, naming itself and the value', ({ method, target, cases }) => {
  for (const bad of cases) expectRefusal(target, method, bad);
});

it('and().uni names itself', () => {
  expectRefusal(uni.and(), 'uni', [[42], TypeError, '42']);
});

it.each([
  ['cache', uni, '5s', "'5s'"],
  ['fail', timeout, boom, 'Error: boom'],
  ['fail', onItem.ifNull(), boom, 'Error: boom'],
])('%s refuses an argument, since ignoring it would change what the chain means', (method, target, value, shown) => {
  expectRefusal(target, method, [[value], TypeError, shown]);
});

it('retry().when refuses a back-off', () => {
  expect(() => backingOff.when((failures) => failures)).toThrow(/when\(triggers\) cannot follow withBackOff/);
});

it('a message reads as advice', () => {
  expect(() => retry.atMost(-1)).toThrow('retry().atMost(n): n must be a whole number, 0 or more; got -1');
});
