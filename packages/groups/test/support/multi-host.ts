import { Infrastructure } from 'mutiny-ts';

/** Gives each test of the file fake timers, and lists the failures that no subscriber received. */
export function useFakeHost() {
  const host = { unhandled: [] as unknown[], dropped: [] as [failure: unknown, kind: string][] };
  beforeEach(() => {
    jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask'] });
    host.unhandled = [];
    host.dropped = [];
    Infrastructure.setUnhandledFailureHandler((failure) => host.unhandled.push(failure));
    Infrastructure.setDroppedFailureHandler((failure, kind) => host.dropped.push([failure, kind]));
  });
  afterEach(() => {
    Infrastructure.reset();
    jest.useRealTimers();
  });
  return host;
}

/** Lets every promise that can settle do so. No time passes. */
export const settle = () => jest.advanceTimersByTimeAsync(0);
