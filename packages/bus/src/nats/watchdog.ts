import { Schedulers } from '@mutiny-ts/core/base';
import type { Work } from '@mutiny-ts/core/base';
import type { NatsConnection } from '@nats-io/transport-node';
import type { NatsSettings } from './options.js';

const LEAST_PATIENCE = 1_000;
const MOST_PATIENCE = 10_000;

/**
 * Leaves a cluster node that keeps its socket open and answers nothing. The client's own pings take six minutes to notice one, and
 * quicker ones would cut a slow link in the middle of a large message.
 */
export class Watchdog {
  private readonly usualPatience: number;
  private patience: number;
  private deadline: Work | undefined = undefined;
  /** Ends the time in which a dial is given up early. */
  private haste: Work | undefined = undefined;

  constructor(
    private readonly connection: NatsConnection,
    private readonly settings: NatsSettings,
  ) {
    // The rest of `retryFor` is for the attempt that timed out, and for those on the next node.
    this.patience = this.usualPatience = Math.min(Math.max(settings.retryFor / 3, LEAST_PATIENCE), MOST_PATIENCE);
  }

  /** A request has timed out. A ping tells whether that was this node's doing. */
  suspect(): void {
    if (this.deadline !== undefined || !this.mayLeave()) return;
    const { connection } = this;
    const { inMsgs } = connection.stats();
    const node = connection.info;
    const deadline = (this.deadline = Schedulers.timer.schedule(() => {
      this.deadline = undefined;
      if (connection.info?.server_id !== node?.server_id || connection.stats().inMsgs !== inMsgs) return;
      this.leave();
    }, this.patience));
    const standDown = (): void => void (this.deadline === deadline && this.cancelDeadline());
    connection.flush().then(() => ((this.patience = this.usualPatience), standDown()), standDown);
  }

  stop(): void {
    this.cancelDeadline();
    this.haste?.cancel();
  }

  private leave(): void {
    const { connection, patience } = this;
    // The client dials the frozen node again before the next, and gives it 20 seconds. It has no way to change that on an open
    // connection, but it reads its options at each dial.
    const { options } = connection as { options?: { timeout?: number } };
    if (options !== undefined && this.settings.connectOptions.timeout === undefined) {
      options.timeout = Math.ceil(patience / 2);
      this.haste?.cancel();
      this.haste = Schedulers.timer.schedule(() => void (options.timeout = undefined), patience);
    }
    // If the link is only slow, the next node gets longer, so that a large message arrives in the end.
    this.patience *= 2;
    // It fails only on a closed connection, which every request reports.
    connection.reconnect().catch(() => {});
  }

  private cancelDeadline(): void {
    this.deadline?.cancel();
    this.deadline = undefined;
  }

  /** A connection that the user gave is not ours to break, and a lone server has no successor. */
  private mayLeave(): boolean {
    const { connection, settings } = this;
    const { reconnect, servers } = settings.connectOptions;
    if (connection === settings.connection || reconnect === false || connection.isClosed()) return false;
    // There is no `info` while the client is between servers.
    const { info } = connection;
    return info !== undefined && ([servers].flat().length > 1 || (info.connect_urls?.length ?? 0) > 1);
  }
}
