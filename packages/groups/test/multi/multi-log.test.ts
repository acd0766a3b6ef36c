import { Infrastructure, Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { failed, record } from '../support/multi-recorder.js';
import { bang, boom, composite, throwing } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();

let lines: unknown[][];
beforeEach(() => {
  lines = [];
  Infrastructure.setOperatorLogger((...line) => lines.push(line));
});

keepsTheContract('log()', (multi) => multi.log());

it('logs each signal, request and cancel, under a number for each subscription', () => {
  const multi = from.item(7).onCompletion().failWith(boom).log('x');
  record(multi, 1);
  record(multi, 0).cancel();
  record(from.empty().log(), 0);
  expect(lines).toEqual([
    ['x.0', 'onSubscription', null, null],
    ['x.0', 'request', 1, null],
    ['x.0', 'onItem', 7, null],
    ['x.0', 'onFailure', null, boom],
    ['x.1', 'onSubscription', null, null],
    ['x.1', 'onCancellation', null, null],
    ['Multi.0', 'onSubscription', null, null],
    ['Multi.0', 'onCompletion', null, null],
  ]);
});

it.each<[string, Multi<number>, unknown[], unknown[]]>([
  ['onSubscription', from.item(1), [failed(bang)], []],
  ['request', from.item(1), [failed(bang)], []],
  ['onItem', from.item(1), [failed(bang)], []],
  ['onCompletion', from.item(1), [1, failed(bang)], []],
  ['onFailure', from.failure(boom), [failed(composite(boom, bang))], []],
  ['onCancellation', from.nothing(), [], [[bang, 'clean-up']]],
])('loses no failure of a logger that throws at %s', (at, multi, signals, dropped) => {
  Infrastructure.setOperatorLogger((_, event) => event === at && throwing(bang)());
  expect([record(multi.log()).cancel().signals, host.dropped]).toEqual([signals, dropped]);
});
