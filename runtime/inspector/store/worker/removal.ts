import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Removal } from '../model'
import type { Connection } from './connection'
import { type Database, requestCount } from './database'

/** Requests deleted in one transaction, so other writers never wait long. */
const STEP = 4000

/** Deletes the oldest requests, up to number `last`, but no more than one step of them. */
export async function removeStep(database: Database, first: number, last: number) {
  const to = Math.min(last, first + STEP - 1)
  return { deleted: to < first ? 0 : await database.remove(first, to), done: to === last }
}

/** Deletes all but the newest `keep` requests. Those that arrive meanwhile stay. */
export async function removeOldest(connection: Connection, keep: number | undefined): Promise<Removal> {
  const last = await connection.persist(async (_, state) => state.last - (keep ?? state.maxRequests))
  let deleted = 0
  for (let done = false; !done; await nextTurn()) {
    const step = await connection.persist((database, { first }) => removeStep(database, first, last))
    deleted += step.deleted
    done = step.done
  }
  const kept = await connection.persist(async (_, state) => requestCount(state))
  // Reclaiming rewrites all that is kept, which is only worth it when most has gone.
  if (deleted > kept || keep === 0) await connection.persist((database) => database.reclaim())
  return { deleted, kept }
}
