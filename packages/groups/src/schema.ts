/** One reason why a value does not fit a schema. */
export interface SchemaIssue {
  readonly message: string;
  /** The keys that lead to the value that is wrong. */
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** A validator of any library that implements [Standard Schema](https://standardschema.dev), such as zod or valibot. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Validation<Output> | Promise<Validation<Output>>;
  };
}

/** @inline */
type Validation<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };
