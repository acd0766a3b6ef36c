import { requireFunction } from '@mutiny-ts/core/base';
import type { Publisher } from '@mutiny-ts/groups';
import { AssertionFailure } from '../assertions/assertion-failure.js';
import { Harness } from './harness.js';
import { CALL, toSettings } from './options.js';
import type { VerifyOptions } from './options.js';
import type { Probe } from './probe.js';
import { RULE_NUMBERS, RULES } from './rules.js';
import type { PublisherRule } from './rules.js';
import { SCENARIOS } from './scenarios.js';

/** The outcome for a publisher that broke no rule. */
export interface VerifyReport {
  /** The rules that it was tested against. */
  readonly passed: readonly PublisherRule[];
  /** The other rules, each with the reason. */
  readonly skipped: Readonly<Partial<Record<PublisherRule, string>>>;
}

/** A report has a log for each rule, so each is kept short. */
const MOST_LINES = 24;

/**
 * Tests a publisher against the Reactive Streams rules that apply to one thread: 1.1 to 1.9, 3.2 to 3.9, 3.12, 3.13 and
 * 3.17. `factory` must give a new publisher of exactly `length` items on each call. That may be synchronous or not, use
 * either set of method names, and serve one subscriber only. Rejects with each broken rule and the signals that show it.
 *
 * @example
 * await verifyPublisher((length) => Multi.createFrom().range(0, length).plug(myOperator));
 */
export async function verifyPublisher(
  factory: (length: number) => Publisher<unknown>,
  options: VerifyOptions = {},
): Promise<VerifyReport> {
  const harness = new Harness(requireFunction(factory, CALL), toSettings(options));
  const { skip } = harness.settings;
  const skipped = { ...skip };
  const judged = RULE_NUMBERS.filter((rule) => !skip[rule]);
  for (const rule of judged) {
    try {
      const reason = await SCENARIOS[rule](harness);
      if (reason) skipped[rule] = reason;
    } finally {
      harness.clear();
    }
    // With no subscription at all, no other rule can be tested.
    if (!harness.probes.some(({ log }) => log.subscribed) && harness.probes.length > 0 && !skip['1.9']) break;
  }

  const findings = judged.flatMap((rule) => {
    const probe = harness.probes.find(({ faults }) => faults.has(rule));
    return probe ? [{ rule, text: explain(rule, probe) }] : [];
  });
  if (findings.length === 0) return { passed: judged.filter((rule) => !skipped[rule]), skipped };
  const numbers = findings.map(({ rule }) => rule).join(', ');
  const headline = `The publisher breaks Reactive Streams rule${findings.length > 1 ? 's' : ''} ${numbers}.`;
  throw new AssertionFailure([headline, ...findings.map(({ text }) => text)].join('\n\n'));
}

function explain(rule: PublisherRule, { subject, faults, log }: Probe): string {
  return `Rule ${rule}: ${RULES[rule]}.\n  With ${subject}, ${faults.get(rule)}.\n${log.print('    ', MOST_LINES)}`;
}
