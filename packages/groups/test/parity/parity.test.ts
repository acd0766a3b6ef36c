// Each file in cases/ holds chains with the signals that Mutiny 3.3.0 gave for them on a virtual clock.
// A stray error fails its case too: `observe` records what timers and microtasks throw, and Jest sees rejections.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Notes } from './fixtures.js';
import { observe } from './observe.js';

interface Case {
  id: string;
  /** An expression over the library's exports and the fixtures. */
  chain: string;
  /** The signals that the subscriber gets, each after its time in milliseconds. */
  events: string[];
  /** What the chain's callbacks record, by tag. */
  notes?: Notes;
  /** The one pattern of demand to use, where the outcome depends on it. */
  demand?: string;
  cancelAt?: number;
  /** Signals of the same instant may come in any order. */
  unordered?: boolean;
}

const CASES = join(__dirname, 'cases');
const DEMANDS = ['all', 'inside', 'by 1', 'by 3'];

const readCases = (file: string): Case[] =>
  readFileSync(join(CASES, file), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe.each(readdirSync(CASES).map((file) => [basename(file, '.jsonl'), file]))('%s', (_area, file) => {
  for (const { id, chain, events, notes = {}, demand: only, cancelAt, unordered } of readCases(file)) {
    const view = (signals: string[]) => (unordered ? signals.toSorted() : signals);

    test(`${id} signals as in Mutiny`, async () => {
      for (const demand of only ? [only] : DEMANDS) {
        const seen = await observe(chain, demand, cancelAt);
        // The inputs are on both sides so that a failure's diff shows them.
        const inputs = { chain, demand, cancelAt };
        expect({ ...inputs, ...seen, events: view(seen.events) }).toEqual({ ...inputs, events: view(events), notes });
      }
    });
  }
});
