import { FixedDemandPacer, Infrastructure, Multi, Uni } from 'mutiny-ts';
import { VirtualScheduler } from 'mutiny-ts/testing';
import { svg, text } from './svg.js';

const ARRIVALS = { a: 100, b: 200, c: 300, d: 750, e: 850, f: 1_450 };
const END = 1_850;

const after = (millis: number, item: string): Uni<string> => Uni.createFrom().item(item).onItem().delayIt().by(millis);

const OPERATORS: Record<string, (source: Multi<string>) => Multi<unknown>> = {
  'the source': (m) => m,
  "select().debounced('250ms')": (m) => m.select().debounced('250ms'),
  "select().throttled('250ms')": (m) => m.select().throttled('250ms'),
  "select().sampled('500ms')": (m) => m.select().sampled('500ms'),
  "select().first('500ms')": (m) => m.select().first('500ms'),
  "skip().first('500ms')": (m) => m.skip().first('500ms'),
  "intoLists().every('250ms')": (m) => m.group().intoLists().every('250ms'),
  "intoLists().of(2, '250ms')": (m) => m.group().intoLists().of(2, '250ms'),
  "ifNoItem().after('500ms').fail()": (m) => m.ifNoItem().after('500ms').fail(),
  'paceDemand(), 1 in 300 ms': (m) => m.paceDemand().using(new FixedDemandPacer(1, 300)),
  'concatenate(), 250 ms each': (m) => m.concatMap((item) => after(250, item)),
  'merge(), 250 ms each': (m) => m.flatMap((item) => after(250, item)),
  'switchToLatest(), 250 ms each': (m) =>
    m
      .onItem()
      .transformToUni((item) => after(250, item))
      .switchToLatest(),
  'ignoreWhileBusy(), 250 ms each': (m) =>
    m
      .onItem()
      .transformToUni((item) => after(250, item))
      .ignoreWhileBusy(),
};

const xOf = (millis: number): number => 270 + millis * 0.32;

/** Runs the operator on virtual time, and draws each signal where it came. */
async function row(operator: (source: Multi<string>) => Multi<unknown>, y: number): Promise<string[]> {
  const clock = new VirtualScheduler();
  const parts = [`<line x1="${xOf(0)}" x2="${xOf(1_950)}" y1="${y}" y2="${y}" stroke="#999"/>`];
  const source = Multi.createFrom().emitter<string>((emitter) => {
    for (const [item, at] of Object.entries(ARRIVALS)) clock.schedule(() => emitter.emit(item), at);
    clock.schedule(emitter.complete, END);
  });
  const mark = (label: string, size = 12): number =>
    parts.push(text(xOf(clock.now()), y + size / 3, label, `text-anchor="middle" font-size="${size}"`));
  const marble = (item: unknown): void => {
    parts.push(`<circle cx="${xOf(clock.now())}" cy="${y}" r="13" fill="#cfe6ff" stroke="#25639b"/>`);
    mark([item].flat().join(''));
  };
  Infrastructure.setDefaultScheduler(clock);
  operator(source)
    .subscribe()
    .with(
      marble,
      () => mark('×', 26),
      () => mark('|', 26),
    );
  await clock.runAll();
  Infrastructure.reset();
  return parts;
}

export async function drawMarbles(): Promise<string> {
  const parts = [0, 500, 1_000, 1_500].map((millis) =>
    text(xOf(millis), 18, `${millis} ms`, 'text-anchor="middle" fill="#666"'),
  );
  let y = 10;
  for (const [name, operator] of Object.entries(OPERATORS))
    parts.push(text(10, (y += 36) + 4, name), ...(await row(operator, y)));
  return svg(910, y + 24, parts);
}
