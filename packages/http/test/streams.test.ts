import { isTransient } from 'mutiny-ts/http';
import { clock, useVirtualTime } from '../../groups/test/support/virtual-time.js';
import { ended, listOf, played, STREAMS, turn, watch } from './support/outcomes.js';
import { bodyOf, scripted, status } from './support/scripted-fetch.js';
import { serve, trickle, unfinished } from './support/servers.js';

useVirtualTime();

const EVENT = 'data: a\n\n';

describe.each(STREAMS)('%s()', (ending) => {
  it.each([0, 1, 3])(
    'with a demand of %i reads no further than it must, and a cancel closes the body',
    async (demand) => {
      const { response, state } = bodyOf(Array(1_000).fill(EVENT));
      const { api, times } = scripted(() => response);
      const seen = watch<unknown>(api.get('/')[ending](), demand);
      await turn();
      expect(seen.items).toHaveLength(demand);
      expect(state.reads).toBeLessThanOrEqual(demand + 1);
      seen.cancel();
      await turn();
      expect(state.isCancelled).toBe(times.length > 0);
    },
  );

  it('has no timeout after the headers, and an abort closes its socket', async () => {
    const server = await serve(unfinished(200, EVENT));
    const controller = new AbortController();
    const seen = watch<unknown>(server.client().get('/', { signal: controller.signal })[ending](), 1);
    await server.answered(1);
    clock.advanceBySync('1h');
    controller.abort('stop');
    await server.openSocketsFallTo(0);
    expect([seen.end, server.requests.length]).toEqual(['stop', 1]);
  });

  it('closes its socket, and reports nothing, when only its first item is taken', async () => {
    const server = await serve(unfinished(200, EVENT.repeat(9)));
    await server.client().get('/')[ending]().toUni();
    await server.openSocketsFallTo(0);
  });

  it('is retried until it has emitted', async () => {
    const { api, times } = scripted((attempt) => bodyOf(attempt === 1 ? [] : [EVENT], 'reset').response);
    expect(isTransient(await played(ended(api.put('/'), ending)))).toBe(true);
    expect(times).toHaveLength(2);
  });

  it('completes on an answer with no body', async () => {
    expect(await ended(scripted(() => status(204)).api.get('/'), ending)).toEqual([]);
  });
});

it('lines that trickle come whole', async () => {
  const server = await serve(trickle('é\r\n\n😀'));
  expect(await listOf(server.client().get('/').asLines())).toEqual(['é', '', '😀']);
});
