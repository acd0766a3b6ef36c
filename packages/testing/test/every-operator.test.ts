import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from 'mutiny-ts';
import { Infrastructure, Multi, Uni } from 'mutiny-ts';
import { spyOn, verifyPublisher, VirtualScheduler } from 'mutiny-ts/testing';
import type { MultiSpy } from 'mutiny-ts/testing';
import { NOT_OPERATORS, TABLE } from './support/operator-table.js';
import type { Row } from './support/operator-table.js';

const range = (length: number) => Multi.createFrom().range(0, length);
const pause = Uni.createFrom().voidItem().onItem().delayIt().by('10ms');
const UPSTREAMS = {
  synchronous: range,
  slow: (length: number) => range(length).call(() => pause),
};

/** A row is named by its own code, less what the compiler has added. */
function nameOf({ build }: Row): string {
  return String(build)
    .replace(/^\(.*?\) =>\s*|\w+_\d\./g, '')
    .replace(/\s*\n\s*/g, '');
}

let clock: VirtualScheduler;
let unhandled: unknown[];

beforeEach(() => {
  clock = new VirtualScheduler();
  unhandled = [];
  Infrastructure.setDefaultScheduler(clock);
  Infrastructure.setUnhandledFailureHandler((failure) => unhandled.push(failure));
  Infrastructure.setOperatorLogger(() => {});
});
afterEach(() => Infrastructure.reset());

describe.each(['synchronous', 'slow'] as const)('with a %s upstream', (pace) => {
  const rows = TABLE.filter((row) => (pace === 'slow' ? !row.isSource : !row.needsSlowUpstream));

  it.each(rows.map((row) => [nameOf(row), row] as const))('%s keeps the rules', async (_name, row) => {
    const upstreams: MultiSpy<number>[] = [];
    const watch = (upstream: Multi<number>) => upstreams[upstreams.push(spyOn(upstream)) - 1];
    const working = (length: number) => watch(UPSTREAMS[pace](length));
    const failing = (length: number) => watch(UPSTREAMS[pace](length).onCompletion().failWith(new Error('broken')));

    await verifyPublisher((n) => row.build({ n, of: working, clock }), {
      strict: true,
      scheduler: clock,
      ...(row.isSource || row.hidesFailure ? {} : { failing: () => row.build({ n: 2, of: failing, clock }) }),
      ...row.options,
    });

    await clock.runAll();
    expect(upstreams.filter((upstream) => upstream.activeCount() > 0)).toHaveLength(0);
    expect(unhandled).toEqual([]);
  });
});

describe('the table', () => {
  const sources = join(__dirname, '../../groups/src');
  const classTexts = readdirSync(sources, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .flatMap((path) => readFileSync(join(sources, path), 'utf8').split(/^export (?:abstract )?class /m));

  /** Only the source text knows which members are private. */
  function isPublic(type: string, name: string): boolean {
    const text = classTexts.find((candidate) => /^\w+/.exec(candidate)?.[0] === type) ?? '';
    return !new RegExp(`^  (private|protected) (static |override )?${name}\\b`, 'm').test(text);
  }

  /** Each public method of Multi and of its groups, inherited and static ones too, by `Class.method`. */
  function methods(): Map<string, [owner: any, key: string | symbol]> {
    const found = new Map<string, [any, string | symbol]>();
    for (const [exported, value] of Object.entries(library)) {
      if (!/Multi|^UniRepeat$/.test(exported)) continue;
      for (let type: any = value; type.prototype; type = Object.getPrototypeOf(type)) {
        for (const owner of [type, type.prototype]) {
          for (const key of Reflect.ownKeys(owner)) {
            const name = typeof key === 'symbol' ? key.description! : key;
            const isMethod = typeof Object.getOwnPropertyDescriptor(owner, key)!.value === 'function';
            if (isMethod && key !== 'constructor' && isPublic(type.name, name)) {
              found.set(`${type.name}.${name}`, [owner, key]);
            }
          }
        }
      }
    }
    return found;
  }

  /** The methods that the rows call themselves. One that is reached only through another does not count. */
  function calledBy(rows: readonly Row[]): Set<string> {
    const called = new Set<string>();
    const upstream = range(3);
    let depth = 0;
    const spies = [...methods()].map(([name, [owner, key]]) => {
      const original = owner[key];
      return jest.spyOn(owner, key as string).mockImplementation(function (this: unknown, ...args: unknown[]) {
        if (depth++ === 0) called.add(name);
        try {
          return original.apply(this, args);
        } finally {
          depth--;
        }
      });
    });
    try {
      for (const row of rows) row.build({ n: Math.min(3, row.options?.maxLength ?? 3), of: () => upstream, clock });
    } finally {
      for (const spy of spies) spy.mockRestore();
    }
    return called;
  }

  const excused = Object.values(NOT_OPERATORS).flat();
  const isExcused = (name: string) => excused.includes(name) || excused.includes(name.replace(/\..*/, '.*'));

  function missingFrom(rows: readonly Row[]): string[] {
    const called = calledBy(rows);
    return [...methods().keys()].filter((name) => !called.has(name) && !isExcused(name));
  }

  it('has a row for every method of Multi and its groups that is not listed as something else', () => {
    expect(missingFrom(TABLE)).toEqual([]);
  });

  it('is found wanting when a row is taken out', () => {
    expect(missingFrom(TABLE.filter((row) => !nameOf(row).includes('.cache()')))).toContain('AbstractMulti.cache');
  });

  it('excuses only methods that exist', () => {
    const names = [...methods().keys()].flatMap((name) => [name, name.replace(/\..*/, '.*')]);
    expect(excused.filter((name) => !names.includes(name))).toEqual([]);
  });
});
