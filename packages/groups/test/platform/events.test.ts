import { EventEmitter, getEventListeners } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import { BackPressureFailure, Multi } from 'mutiny-ts';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';

const from = Multi.createFrom();

describe('createFrom().events()', () => {
  it.each([
    ['end', COMPLETED],
    ['error', failed('why')],
  ])("gives an emitter's waiting events before its %s, and stops listening", (name, end) => {
    const emitter = new EventEmitter();
    const multi = from.events(emitter, 'data', { endsOn: 'end' });
    expect(emitter.eventNames()).toEqual([]);
    const recorder = record(multi, 0);
    emitter.emit('data', 1, 'ignored');
    emitter.emit(name, 'why');
    expect([recorder.signals, emitter.eventNames()]).toEqual([[], []]);
    expect(recorder.request(1).signals).toEqual([1, end]);
  });

  it('gives errors as items when they are what was asked for', () => {
    const emitter = new EventEmitter();
    const recorder = record(from.events(emitter, 'error'));
    emitter.emit('error', 1);
    expect(recorder.signals).toEqual([1]);
  });

  it('listens to a target until a cancel', () => {
    const target = new EventTarget();
    const recorder = record(from.events(target, 'tick').map((event) => event.type));
    for (const type of ['error', 'tick']) target.dispatchEvent(new Event(type));
    expect([recorder.cancel().signals, getEventListeners(target, 'tick')]).toEqual([['tick'], []]);
  });

  it('gives the events of a MessagePort, as a browser does', async () => {
    const { port1, port2 } = new MessageChannel();
    port2.postMessage('hello');
    const event = await from.events<MessageEvent>(port1, 'message').toUni();
    port1.close();
    expect(event?.data).toBe('hello');
  });

  it('fails past its buffer, and stops listening', () => {
    const emitter = new EventEmitter();
    const recorder = record(from.events(emitter, 'data', { bufferSize: 1 }), 0);
    for (const i of [1, 2]) emitter.emit('data', i);
    expect([recorder.failure, emitter.eventNames()]).toEqual([expect.any(BackPressureFailure), []]);
  });

  it('refuses bad arguments', () => {
    expect(() => from.events({} as never, 'data')).toThrow('an EventEmitter or an EventTarget');
    expect(() => from.events(new EventTarget(), undefined as never)).toThrow('name');
    expect(() => from.events(new EventTarget(), 'data', { bufferSize: 0 })).toThrow('bufferSize');
  });
});
