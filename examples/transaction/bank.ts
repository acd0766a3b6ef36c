import { Uni } from 'mutiny-ts';
import type { Pool, PoolClient } from 'pg';
import { inTransaction, isConflict, sql, withClient } from './database.js';

export interface Transfer {
  readonly id: number;
  readonly from: number;
  readonly to: number;
  readonly amount: number;
  /** For the demonstration: the seconds that the server spends between the two accounts, and in the commit. */
  readonly runFor: number;
  readonly commitFor: number;
}

export const ACCOUNTS = 10;
export const OPENING_BALANCE = 1_000;

/** The deferred trigger runs inside COMMIT, which lets a transfer make that as slow as it likes. */
export const SCHEMA = `
  CREATE TABLE accounts AS SELECT id, ${OPENING_BALANCE} AS balance FROM generate_series(0, ${ACCOUNTS - 1}) id;
  CREATE TABLE entries (transfer int, account int, amount int, commit_for float, PRIMARY KEY (transfer, account));
  CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(NEW.commit_for); RETURN NULL; END';
  CREATE CONSTRAINT TRIGGER linger AFTER INSERT ON entries INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION linger();`;

/** Retries each conflict, so give it a timeout. */
export function transfer(pool: Pool, order: Transfer): Uni<void> {
  return withClient(pool, (client) => inTransaction(client, moveMoney(client, order)))
    .onFailure(isConflict)
    .retry()
    .withBackOff('2ms', '50ms')
    .indefinitely();
}

function moveMoney(client: PoolClient, { id, from, to, amount, runFor, commitFor }: Transfer): Uni<void> {
  // In the order of the accounts, so that two transfers never deadlock.
  const changes = [
    { account: from, change: -amount },
    { account: to, change: amount },
  ].sort((a, b) => a.account - b.account);
  return Uni.createFrom().steps(function* () {
    for (const { account, change } of changes) {
      yield* sql(client, 'UPDATE accounts SET balance = balance + $2 WHERE id = $1', account, change);
      yield* sql(client, 'INSERT INTO entries VALUES ($1, $2, $3, $4)', id, account, change, commitFor / 2);
      yield* sql(client, 'SELECT pg_sleep($1)', runFor / 2);
    }
  });
}
