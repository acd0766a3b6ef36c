import { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { boom, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();

keepsTheContract('toPublisher()', (multi) => from.publisher(multi.convert().toPublisher()));

it('with() hands the Multi over at once, and gives the result or throws', () => {
  const multi = from.item(1);
  expect(multi.convert().with((given) => given === multi)).toBe(true);
  expect(() => multi.convert().with(throwing(boom))).toThrow(boom);
});
