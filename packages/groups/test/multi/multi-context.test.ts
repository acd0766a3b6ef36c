import { Context, Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();

keepsTheContract('withContext()', (multi) => multi.withContext((same) => same));
keepsTheContract('attachContext()', (multi) => multi.attachContext().map((item) => item.get()));

it.each<[string, Multi<unknown>]>([
  ['withContext()', from.item(1).withContext((multi, context) => multi.map((item) => [item, context.get('user')]))],
  [
    'attachContext()',
    from
      .item(1)
      .attachContext()
      .map((item) => [item.get(), item.context().get('user')]),
  ],
])('%s shows each subscription its own context', (_, multi) => {
  for (const user of 'ab') {
    expect(record(multi, 1, { context: Context.of('user', user) }).signals).toEqual([[1, user], COMPLETED]);
  }
});

it('withContext() fails the stream when its builder throws', () => {
  expect(record(from.item(1).withContext(throwing(boom)), 0).signals).toEqual([failed(boom)]);
});
