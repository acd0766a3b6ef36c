import { Uni } from 'mutiny-ts';
import { DatabaseError } from 'pg';
import type { Pool, PoolClient } from 'pg';

/** A statement as a Uni. `pg` takes no signal, so a cancel cannot stop one that was sent: it only keeps the next from starting. */
export function sql<Row extends object>(client: PoolClient, text: string, ...values: unknown[]): Uni<Row[]> {
  return Uni.createFrom().promise(async () => (await client.query<Row>(text, values)).rows);
}

/** Lends a client to `use`. It goes back once nothing uses it any more, also if it arrives after a timeout. */
export function withClient<T>(pool: Pool, use: (client: PoolClient) => Uni<T>): Uni<T> {
  return Uni.createFrom()
    .resource(() => pool.connect(), use)
    .withFinalizer((client) => client.release());
}

/** Commits if `work` gives an item, and rolls back after a failure or a cancel, when its last statement has ended. */
export function inTransaction<T>(client: PoolClient, work: Uni<T>): Uni<T> {
  const rollBack = (): Uni<unknown> => sql(client, 'ROLLBACK');
  return Uni.createFrom()
    .resource(sql(client, 'BEGIN ISOLATION LEVEL SERIALIZABLE'), () => work)
    .withFinalizer(() => sql(client, 'COMMIT'), rollBack, rollBack);
}

/** Whether PostgreSQL gave a transaction up in favour of another, by a serialization failure or a deadlock. */
export function isConflict(failure: unknown): boolean {
  return failure instanceof DatabaseError && (failure.code === '40001' || failure.code === '40P01');
}
