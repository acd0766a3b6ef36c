import { subscribeToMulti } from '../src/multi/edge.js';
import { Multicast } from '../src/multi/sharing/multicast.js';
import { DEFAULT_BUFFER_LIMIT } from '../src/base/queues/overflow.js';

it('fails once its handlers have emitted more items than it may hold', () => {
  const multicast = new Multicast<number>('hub');
  const onFailure = jest.fn();
  subscribeToMulti(
    multicast,
    {
      onSubscribe: (subscription) => subscription.request(Infinity),
      onItem() {
        for (let i = 0; i <= DEFAULT_BUFFER_LIMIT; i++) multicast.emit(i);
      },
      onFailure,
      onCompletion() {},
    },
    {},
  );
  multicast.emit(0);
  expect(String(onFailure.mock.calls)).toMatch(/^BackPressureFailure: hub: .*1048576 items.*Emit fewer/);
});
