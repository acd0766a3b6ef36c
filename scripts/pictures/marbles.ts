import { FixedDemandPacer, Infrastructure, Multi, Uni } from 'mutiny-ts';
import { VirtualScheduler } from 'mutiny-ts/testing';
import { svg, text } from './svg.js';

const ARRIVALS = { a: 100, b: 200, c: 300, d: 750, e: 850, f: 1_450 };
const END = 1_850;

/** `started` draws a dot. */
type Row = (clock: VirtualScheduler, started: () => void) => Multi<unknown>;

const after = (millis: number, item: string): Uni<string> => Uni.createFrom().item(item).onItem().delayIt().by(millis);
const work = (item: string): Uni<string> => after(250, item);

function onStream(operator: (source: Multi<string>) => Multi<unknown>): Row {
  return (clock) =>
    Multi.createFrom()
      .emitter<string>((emitter) => {
        for (const [item, at] of Object.entries(ARRIVALS)) clock.schedule(() => emitter.emit(item), at);
        clock.schedule(emitter.complete, END);
      })
      .plug(operator);
}

const ATTEMPTS = {
  quick: (attempt: number) => after(150, `${attempt}`),
  failsTwice: (attempt: number) =>
    attempt < 3
      ? after(150, '')
          .onItem()
          .failWith(() => new Error())
      : after(150, '3'),
  stallsOnce: (attempt: number) => after(attempt === 1 ? 1_500 : 150, `${attempt}`),
};

function onCall(
  attempts: (attempt: number) => Uni<string>,
  operator: (call: Uni<string>) => Uni<unknown> | Multi<unknown>,
): Row {
  return (_clock, started) => {
    let count = 0;
    const result = operator(
      Uni.createFrom()
        .deferred(() => attempts(++count))
        .onSubscription()
        .invoke(started),
    );
    return result instanceof Uni ? result.toMulti() : result;
  };
}

// prettier-ignore
export const MULTI_ROWS: Record<string, Row> = {
  'the source': onStream((m) => m),
  "select().debounced('250ms')": onStream((m) => m.select().debounced('250ms')),
  "select().throttled('250ms')": onStream((m) => m.select().throttled('250ms')),
  "select().sampled('500ms')": onStream((m) => m.select().sampled('500ms')),
  "select().first('500ms')": onStream((m) => m.select().first('500ms')),
  "skip().first('500ms')": onStream((m) => m.skip().first('500ms')),
  "intoLists().every('250ms')": onStream((m) => m.group().intoLists().every('250ms')),
  "intoLists().of(2, '250ms')": onStream((m) => m.group().intoLists().of(2, '250ms')),
  "ifNoItem().after('500ms').fail()": onStream((m) => m.ifNoItem().after('500ms').fail()),
  'paceDemand(), 1 in 300 ms': onStream((m) => m.paceDemand().using(new FixedDemandPacer(1, 300))),
  'concatenate(), 250 ms each': onStream((m) => m.onItem().transformToUni(work).concatenate()),
  'merge(), 250 ms each': onStream((m) => m.onItem().transformToUni(work).merge()),
  'switchToLatest(), 250 ms each': onStream((m) => m.onItem().transformToUni(work).switchToLatest()),
  'ignoreWhileBusy(), 250 ms each': onStream((m) => m.onItem().transformToUni(work).ignoreWhileBusy()),
};

// prettier-ignore
export const UNI_ROWS: Record<string, Row> = {
  'a call of 150 ms': onCall(ATTEMPTS.quick, (u) => u),
  "  delayIt().by('500ms')": onCall(ATTEMPTS.quick, (u) => u.onItem().delayIt().by('500ms')),
  "  repeat().withDelay('500ms')": onCall(ATTEMPTS.quick, (u) => u.repeat().withDelay('500ms').atMost(3)),
  'one that fails twice': onCall(ATTEMPTS.failsTwice, (u) => u),
  '  retry()': onCall(ATTEMPTS.failsTwice, (u) => u.onFailure().retry().atMost(3)),
  "  withBackOff('400ms'), no jitter": onCall(ATTEMPTS.failsTwice, (u) => u.onFailure().retry().withBackOff('400ms').withJitter(0).atMost(3)),
  'one that stalls once': onCall(ATTEMPTS.stallsOnce, (u) => u),
  "  after('500ms').fail()": onCall(ATTEMPTS.stallsOnce, (u) => u.ifNoItem().after('500ms').fail()),
  "  after('500ms').hedge()": onCall(ATTEMPTS.stallsOnce, (u) => u.ifNoItem().after('500ms').hedge()),
};

const xOf = (millis: number): number => 270 + millis * 0.32;

/** Runs the row on virtual time, and draws each signal where it came. */
async function draw(row: Row, y: number): Promise<string[]> {
  const clock = new VirtualScheduler();
  const parts = [`<line x1="${xOf(0)}" x2="${xOf(1_950)}" y1="${y}" y2="${y}" stroke="#999"/>`];
  const circle = (style: string): number => parts.push(`<circle cx="${xOf(clock.now())}" cy="${y}" ${style}/>`);
  const mark = (label: string, size: number): number =>
    parts.push(text(xOf(clock.now()), y + size / 3, label, `text-anchor="middle" font-size="${size}"`));
  let lastItemAt: number | undefined;
  const marble = (item: unknown): void => {
    lastItemAt = clock.now();
    circle('r="13" fill="#cfe6ff" stroke="#25639b"');
    mark([item].flat().join(''), 12);
  };
  // A bar would hide the item that came with it.
  const bar = (): unknown => lastItemAt === clock.now() || mark('|', 26);

  Infrastructure.setDefaultScheduler(clock);
  row(clock, () => circle('r="4"'))
    .subscribe()
    .with(marble, () => mark('×', 26), bar);
  await clock.runAll();
  Infrastructure.reset();
  return parts;
}

export async function drawMarbles(rows: Record<string, Row>): Promise<string> {
  const parts = [0, 500, 1_000, 1_500].map((millis) =>
    text(xOf(millis), 18, `${millis} ms`, 'text-anchor="middle" fill="#666"'),
  );
  let y = 10;
  for (const [name, row] of Object.entries(rows)) {
    y += 36;
    parts.push(text(name.startsWith(' ') ? 24 : 10, y + 4, name.trim()), ...(await draw(row, y)));
  }
  return svg(910, y + 24, parts);
}
