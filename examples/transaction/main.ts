// Sends 200 transfers through a pool of five. Timeouts hit them while they connect, run and commit, and the books still add up.
import assert from 'node:assert/strict';
import { Infrastructure, Multi, TimeoutException } from 'mutiny-ts';
import { Pool } from 'pg';
import { ACCOUNTS, OPENING_BALANCE, SCHEMA, transfer } from './bank.js';
import type { Transfer } from './bank.js';
import { isConflict } from './database.js';
import { startCluster } from './postgres.js';

const TRANSFERS = 200;
const POOL_SIZE = 5;
const AT_ONCE = 8;

let conflicts = 0;

type Phase = 'connect' | 'run' | 'commit';
type Outcome = 'stored' | `timed out in ${Phase}`;

/** Of each five transfers, one is too impatient to wait for a client, one runs too long, and one commits too slowly. */
function plan(id: number): Transfer & { timeout: number } {
  const from = (id * 7) % ACCOUNTS;
  const to = (from + 1 + (id % 3)) % ACCOUNTS;
  const timeout = [1, 100, 100, 30_000, 30_000][id % 5];
  return {
    id,
    from,
    to,
    amount: 1 + (id % 9),
    timeout,
    runFor: id % 5 === 1 ? 0.15 : 0,
    commitFor: id % 5 === 2 ? 0.15 : 0,
  };
}

/** The pool as one transfer sees it. It tells how far that has come, which only this demonstration needs to know. */
function watched(pool: Pool, onPhase: (phase: Phase) => void): Pool {
  const connect = async (): Promise<unknown> => {
    onPhase('connect');
    const client = await pool.connect();
    const query = async (text: string, values: unknown[]): Promise<unknown> => {
      onPhase(text === 'COMMIT' ? 'commit' : 'run');
      return client.query(text, values).catch((failure) => {
        if (isConflict(failure)) conflicts++;
        throw failure;
      });
    };
    return { query, release: () => client.release() };
  };
  return { connect } as Pool;
}

async function send(pool: Pool, id: number): Promise<Outcome> {
  const order = plan(id);
  let phase: Phase = 'connect';
  const sending = transfer(
    watched(pool, (now) => (phase = now)),
    order,
  )
    .ifNoItem()
    .after(order.timeout)
    .fail()
    .replaceWith<Outcome>('stored')
    .onFailure(TimeoutException)
    .recoverWithItem((): Outcome => `timed out in ${phase}`);
  let outcome!: Outcome;
  // The timeout answers on time, and its rollback goes on behind it. `stopped` waits for that too.
  await sending.subscribe().with((item) => (outcome = item)).stopped;
  return outcome;
}

async function check(pool: Pool, outcomes: Outcome[]): Promise<void> {
  assert.deepEqual([pool.idleCount, pool.waitingCount], [pool.totalCount, 0], 'a client leaked');
  const open = await pool.query("SELECT 1 FROM pg_stat_activity WHERE state LIKE 'idle in transaction%'");
  assert.equal(open.rowCount, 0, 'a transaction was left open');

  const { rows } = await pool.query('SELECT transfer, count(*)::int, sum(amount)::int FROM entries GROUP BY transfer');
  assert.deepEqual(
    rows.filter(({ count, sum }) => count !== 2 || sum !== 0),
    [],
    'a transfer is half stored',
  );
  const wrong = await pool.query(
    `SELECT id FROM accounts WHERE balance <> ${OPENING_BALANCE} + (SELECT coalesce(sum(amount), 0) FROM entries WHERE account = id)`,
  );
  assert.equal(wrong.rowCount, 0, 'a balance differs from its entries');

  const stored = new Set(rows.map(({ transfer }) => transfer));
  outcomes.forEach((outcome, id) => {
    // A commit that has been sent cannot be called back, so that timeout says nothing about what is stored.
    if (outcome !== 'timed out in commit')
      assert.equal(stored.has(id), outcome === 'stored', `transfer ${id} ${outcome}`);
  });
  for (const outcome of new Set(outcomes.toSorted()))
    console.log(`${outcome}: ${outcomes.filter((one) => one === outcome).length}`);
  console.log(`conflicts: ${conflicts}`);
  console.log(`in the database: ${stored.size}`);
}

// A statement may fail after its timeout has answered. That is expected of a conflict, and of nothing else.
Infrastructure.setDroppedFailureHandler((failure) => assert.ok(isConflict(failure), String(failure)));

await using cluster = await startCluster();
const pool = new Pool({ connectionString: cluster.url, max: POOL_SIZE });
// Without a listener, a connection that breaks while it is in use ends the process. Its statement fails in any case.
pool.on('connect', (client) => client.on('error', () => {}));
try {
  await pool.query(SCHEMA);
  const outcomes = await Multi.createFrom()
    .range(0, TRANSFERS)
    .onItem()
    .transformToUni((id) => send(pool, id))
    .mergeOrdered(AT_ONCE)
    .collect()
    .asList();
  await check(pool, outcomes);
  console.log('All checks passed.');
} finally {
  await pool.end();
}
