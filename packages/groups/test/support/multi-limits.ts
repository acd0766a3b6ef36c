import { Multi } from 'mutiny-ts';

/** How many items a buffer holds unless the caller sets its size. */
export const LIMIT = 1_048_576;

/** Matches the failure of a full buffer, which names the operator, the limit and the remedy. */
export function full(operator: string, limit: number, remedy: string) {
  const quote = (text: string) => text.replace(/[().]/g, '\\$&');
  const message = expect.stringMatching(`^${quote(operator)}: .* ${limit} items.*${quote(remedy)}`);
  return expect.objectContaining({ name: 'BackPressureFailure', message });
}

/** A synchronous source of 10,000 numbers, that counts how many it has been made to give. */
export function counted() {
  const source = {
    read: 0,
    multi: Multi.createFrom()
      .range(0, 10_000)
      .invoke((): void => void source.read++),
  };
  return source;
}

/** Tests that each call throws while the chain is built, with a message that names the method and the parameter. */
export function refuses(cases: [message: string, type: ErrorConstructor, call: () => unknown][]): void {
  it.each(cases)('refuses a bad argument: %s', (message, type, call) => {
    expect(call).toThrow(type);
    expect(call).toThrow(message);
  });
}
