import { describe } from '../values/describe.js';
import { ERROR_BRAND } from '../values/error-brand.js';

const MOST_LISTED = 10;

/** Several failures as one. They are in `errors`, with nested composites flattened; the first is also the `cause`. */
export class CompositeException extends AggregateError {
  override readonly name = 'CompositeException';
  /** Every failure. None of them is a composite. */
  declare readonly errors: unknown[];

  constructor(causes: readonly unknown[], message?: string);
  constructor(...causes: unknown[]);
  constructor(...args: unknown[]) {
    const [given, message] = (Array.isArray(args[0]) ? args : [args]) as [unknown[], string?];
    const causes = given.flatMap((cause) => (isComposite(cause) ? cause.errors : [cause]));
    super(causes, message ?? list(causes), { cause: causes[0] });
  }

  /** The failures, in argument order for Unis and in arrival order for streams. */
  getCauses(): unknown[] {
    return [...this.errors];
  }

  /** @internal */
  get [ERROR_BRAND](): string {
    return 'CompositeException';
  }
}

/** Checks the name and not the class, so that a composite from another copy of the library counts too. */
function isComposite(value: unknown): value is CompositeException {
  return value instanceof AggregateError && value.name === 'CompositeException';
}

function list(causes: readonly unknown[]): string {
  const lines = causes.slice(0, MOST_LISTED).map((cause, i) => `\n  ${i + 1}. ${describe(cause)}`);
  if (causes.length > MOST_LISTED) lines.push(`\n  … and ${causes.length - MOST_LISTED} more`);
  return `${causes.length} ${causes.length === 1 ? 'failure' : 'failures'}:${lines.join('')}`;
}
