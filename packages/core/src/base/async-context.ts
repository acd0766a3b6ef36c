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

interface AsyncHooks {
  AsyncResource: new (type: string, options: { requireManualDestroy: boolean }) => AsyncContext;
}

interface NodeHost {
  process?: { getBuiltinModule?(id: 'node:async_hooks'): AsyncHooks | undefined };
}

// No import, so that the same code loads in a browser.
const hooks = (globalThis as NodeHost).process?.getBuiltinModule?.('node:async_hooks');
const UNTRACKED = { requireManualDestroy: true };
const NONE: AsyncContext = { runInAsyncScope: (task, self, ...args) => task.apply(self, args) };

/**
 * Promises and timers carry `AsyncLocalStorage` by themselves, but a signal that other code triggers would run in that
 * code's context. So whatever keeps a subscriber waiting captures the context at subscription, and signals inside it.
 */
export function captureAsyncContext(): AsyncContext {
  return hooks ? new hooks.AsyncResource('mutiny-ts', UNTRACKED) : NONE;
}
