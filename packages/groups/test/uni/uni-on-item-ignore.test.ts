import { itFailsWithWhatIsThrown, itPassesFailureAndCancel, itWaitsForWork } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { boom, just, observe } from '../support/uni-probes.js';

useFakeHost();
const ignored = just('dropped').onItem().ignore();

it.each([
  ['andContinueWith(value)', ignored.andContinueWith(2), 'item', 2],
  ['andContinueWith(function)', ignored.andContinueWith(() => 2), 'item', 2],
  ['andContinueWithNull()', ignored.andContinueWithNull(), 'item', null],
  ['andSwitchTo(uni)', ignored.andSwitchTo(just(2)), 'item', 2],
  ['andFail(value)', ignored.andFail(boom), 'failure', boom],
  ['andFail(null)', ignored.andFail(null), 'failure', null],
  ['andFail(function)', ignored.andFail(() => boom), 'failure', boom],
  ['andFail()', ignored.andFail(), 'failure', new Error('ignore().andFail(): the item was ignored')],
])('%s replaces the item', (_, uni, kind, value) => {
  expect(observe<unknown>(uni).signals).toEqual([[kind, value]]);
});

itPassesFailureAndCancel({
  andContinueWith: (uni) => uni.onItem().ignore().andContinueWith(2),
  andContinueWithNull: (uni) => uni.onItem().ignore().andContinueWithNull(),
  andSwitchTo: (uni) => uni.onItem().ignore().andSwitchTo(just(2)),
  andFail: (uni) => uni.onItem().ignore().andFail(),
});
itFailsWithWhatIsThrown({
  andContinueWith: (f) => ignored.andContinueWith(f),
  andSwitchTo: (f) => ignored.andSwitchTo(f),
  andFail: (f) => ignored.andFail(f),
});
itWaitsForWork('work', { andSwitchTo: (work) => ignored.andSwitchTo(work) });
