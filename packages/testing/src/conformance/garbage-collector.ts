import { builtinModule } from '@mutiny-ts/core/base';

let collect = (globalThis as { gc?: () => void }).gc;

/** The host's way to collect garbage now, if it has one. Node gives it without a command-line flag. */
export function garbageCollector(): (() => void) | undefined {
  return (collect ??= borrowFromNode());
}

function borrowFromNode(): (() => void) | undefined {
  const v8 = builtinModule<{ setFlagsFromString(flags: string): void }>('node:v8');
  const vm = builtinModule<{ runInNewContext(code: string): (() => void) | undefined }>('node:vm');
  try {
    v8?.setFlagsFromString('--expose-gc');
    return vm?.runInNewContext('globalThis.gc');
  } catch {
    // Other runtimes have these modules, but not the flag.
    return undefined;
  }
}
