import { setImmediate as turn } from 'node:timers/promises';
import { lines, Multi } from 'mutiny-ts';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';

const from = Multi.createFrom();

describe('createFrom().readableStream()', () => {
  it('reads a response body, and releases the lock', async () => {
    const body = new Response('a\nb').body!;
    expect(await from.readableStream(body).plug(lines()).collect().asList()).toEqual(['a', 'b']);
    expect(body.locked).toBe(false);
  });

  it('reads only what is requested', async () => {
    let pulls = 0;
    const stream = new ReadableStream({ pull: (controller) => controller.enqueue(pulls++) }, { highWaterMark: 0 });
    const recorder = record(from.readableStream(stream), 2);
    await turn();
    expect([recorder.signals, pulls]).toEqual([[0, 1], 2]);
  });

  it('fails with the error, and releases the lock', async () => {
    const stream = new ReadableStream({ pull: (controller) => controller.error('broken') });
    await expect(from.readableStream(stream).toUni().toPromise()).rejects.toBe('broken');
    expect(stream.locked).toBe(false);
  });

  it('cancels during a pending read, and releases the lock', async () => {
    const cancel = jest.fn();
    const stream = new ReadableStream({ cancel });
    const recorder = record(from.readableStream(stream)).cancel();
    await turn();
    expect([recorder.signals, cancel.mock.calls.length, stream.locked]).toEqual([[], 1, false]);
  });

  it('refuses a second pass, unless a function opens the stream', async () => {
    const open = () => from.items(1).convert().toReadableStream();
    const [once, again] = [from.readableStream(open()), from.readableStream(open)];
    const recorders = [once, once, again, again].map((multi) => record(multi));
    await turn();
    expect(String(recorders[1].failure)).toMatch('only once');
    for (const i of [0, 2, 3]) expect(recorders[i].signals).toEqual([1, COMPLETED]);
  });

  it('refuses what is not a web stream', () => {
    expect(() => from.readableStream(null as never)).toThrow('a web ReadableStream');
    expect(record(from.readableStream(() => [] as never)).signals).toEqual([failed(expect.any(TypeError))]);
  });
});

describe('convert().toReadableStream()', () => {
  it('subscribes at the first read, requests one item for each, and passes a cancel on', async () => {
    const source = new Probe();
    const reader = source.multi.convert().toReadableStream().getReader();
    await turn();
    expect(source.subscriptions).toBe(0);
    const first = reader.read();
    await turn();
    source.emit(1);
    expect([(await first).value, source.requested]).toEqual([1, 1]);
    const pending = reader.read();
    await turn();
    await reader.cancel();
    expect([(await pending).done, source.cancellations]).toEqual([true, 1]);
  });

  it('gives the items before the failure', async () => {
    const broken = new Error('broken');
    const reader = from.items(1, 2).onCompletion().failWith(broken).convert().toReadableStream().getReader();
    expect([(await reader.read()).value, (await reader.read()).value]).toEqual([1, 2]);
    await expect(reader.read()).rejects.toBe(broken);
  });

  it('errors when its signal aborts', async () => {
    const controller = new AbortController();
    const pending = from.nothing().convert().toReadableStream({ signal: controller.signal }).getReader().read();
    await turn();
    controller.abort('enough');
    await expect(pending).rejects.toBe('enough');
  });
});
