import { IllegalStateException } from '@mutiny-ts/core/base';

/** The bus was used after `close`. */
export class BusClosed extends IllegalStateException {
  constructor(call: string) {
    super(`${call}: the bus has been closed. Make a new EventBus`);
  }
}
