import { builtinModule } from './values/builtin-module.js';

/**
 * The stores of `AsyncLocalStorage` as they were at one moment. The method's name is that of Node's `AsyncResource`.
 */
export interface AsyncContext {
  runInAsyncScope<This, Args extends unknown[], R>(
    task: (this: This, ...args: Args) => R,
    self: This,
    ...args: Args
  ): R;
}

const hooks = builtinModule<{ AsyncResource: new (type: string) => AsyncContext }>('node:async_hooks');
const NONE: AsyncContext = { runInAsyncScope: (task, self, ...args) => task.apply(self, args) };

/**
 * Promises and timers carry `AsyncLocalStorage` by themselves, but a signal that other code triggers would run in that
 * code's context. So whatever keeps a subscriber waiting captures the context at subscription, and signals inside it.
 */
export function captureAsyncContext(): AsyncContext {
  return hooks ? new hooks.AsyncResource('mutiny-ts') : NONE;
}
