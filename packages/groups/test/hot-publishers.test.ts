import {
  BroadcastProcessor,
  BufferedEmittingPublisher,
  EmittingPublisher,
  OriginThreadPublisher,
  SubmissionPublisher,
  UnicastProcessor,
} from 'mutiny-ts';
import type { Multi } from 'mutiny-ts';

class Lengths extends OriginThreadPublisher<number, string> {
  protected override wrap(text: string): number {
    return text.length;
  }
}

function row<P extends { toMulti(): Multi<number> }>(publisher: P, emitOne: (publisher: P) => unknown) {
  return [publisher.constructor.name, publisher.toMulti(), () => emitOne(publisher)] as const;
}

it.each([
  row(BroadcastProcessor.create<number>(), (publisher) => publisher.onItem(1)),
  row(UnicastProcessor.create<number>(), (publisher) => publisher.onItem(1)),
  row(EmittingPublisher.create<number>(), (publisher) => publisher.emit(1)),
  row(BufferedEmittingPublisher.create<number>(), (publisher) => publisher.emit(1)),
  row(new SubmissionPublisher<number>(), (publisher) => publisher.publish(1)),
  row(new Lengths(), (publisher) => publisher.submit('a')),
])('%s has the operators through toMulti()', async (_, multi, emitOne) => {
  const first = multi.map(String).toUni().toPromise();
  emitOne();
  expect(await first).toBe('1');
});
