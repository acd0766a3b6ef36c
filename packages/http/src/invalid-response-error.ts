import type { SchemaIssue } from '@mutiny-ts/groups';

const MOST_LISTED = 3;

/** A successful answer was not what the caller asked for: no JSON, no fit for the schema, or no event stream. It is not retried. */
export class InvalidResponseError extends Error {
  override readonly name = 'InvalidResponseError';
  /** The method of the request, in capitals. */
  readonly method: string;
  /** The URL of the request, without its query or credentials. */
  readonly url: string;

  constructor(
    request: { readonly method: string; readonly url: string },
    /** All that is wrong with the answer. For a schema, these are its own issues. */
    readonly issues: readonly SchemaIssue[],
    options?: { cause?: unknown },
  ) {
    const more = issues.length > MOST_LISTED ? `; and ${issues.length - MOST_LISTED} more` : '';
    super(
      `${request.method} ${request.url} gave an invalid answer: ${issues.slice(0, MOST_LISTED).map(show).join('; ')}${more}`,
      options,
    );
    this.method = request.method;
    this.url = request.url;
  }
}

function show({ message, path = [] }: SchemaIssue): string {
  const keys = Array.from(path, (part) => String(typeof part === 'object' ? part.key : part));
  return keys.length > 0 ? `${keys.join('.')}: ${message}` : message;
}
