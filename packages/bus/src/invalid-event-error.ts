import type { SchemaIssue } from '@mutiny-ts/groups';

/** An event does not fit the schema of its topic. */
export class InvalidEventError extends Error {
  override readonly name = 'InvalidEventError';

  constructor(
    topic: string,
    /** All that the schema found wrong. */
    readonly issues: readonly SchemaIssue[],
  ) {
    const [{ message = 'no reason given', path = [] } = {}] = issues;
    const where = Array.from(path, (part) => String(typeof part === 'object' ? part.key : part)).join('.');
    const more = issues.length > 1 ? `; and ${issues.length - 1} more` : '';
    super(`An event does not fit the schema of the topic '${topic}': ${where && `${where}: `}${message}${more}`);
  }
}
