import { Infrastructure } from 'mutiny-ts';
import { VirtualScheduler } from 'mutiny-ts/testing';

/** The default scheduler of the current test, once `useVirtualTime` has been called. */
export let clock: VirtualScheduler;

export function newClock(): void {
  Infrastructure.setDefaultScheduler((clock = new VirtualScheduler()));
}

export function useVirtualTime(): void {
  beforeEach(newClock);
  afterEach(() => Infrastructure.reset());
}
