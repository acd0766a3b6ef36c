/** A failed assertion. It is not named `AssertionError`, which Jest takes for Node's and prints with an empty diff. */
export class AssertionFailure extends Error {
  override readonly name = 'AssertionFailure';
}
