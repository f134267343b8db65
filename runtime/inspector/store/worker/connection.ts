import { setTimeout as sleep } from 'node:timers/promises'
import type { Location } from '../location'
import type { Database, State } from './database'
import { faultOf } from './faults'
import { openPostgres } from './postgres'
import { readState, upgrade } from './schema'
import { openSqlite } from './sqlite'

/** How long a lock is waited for before it counts as a fault. */
export const LOCK_PATIENCE_MS = 2000

export type Work<Result> = (database: Database, state: State) => Promise<Result>

export interface Connection {
  /** Runs `work` after all earlier work, on an open store of our version. It is not begun after `deadline`. */
  use<Result>(work: Work<Result>, deadline?: number): Promise<Result>
  /** The same, but tries again while the store is locked. */
  persist<Result>(work: Work<Result>, deadline?: number): Promise<Result>
  close(): void
}

/** Uneven, so processes that met at a lock do not meet again. */
export const lockPause = (): number => 5 + Math.random() * 20

export function createConnection(location: Location, create: boolean): Connection {
  let database: Database | undefined
  let closed = false
  let turn: Promise<unknown> = Promise.resolve()

  function release(): void {
    database?.close()
    database = undefined
  }

  function use<Result>(work: Work<Result>, deadline = Infinity): Promise<Result> {
    const result = turn.then(async () => {
      if (closed) throw new Error('it is closed')
      if (performance.now() > deadline) throw new Error('it is too slow to answer')
      if (database?.isStale()) release()
      database ??=
        location.kind === 'sqlite' ? openSqlite(location.target, create) : openPostgres(location.target)
      const open = database
      // Every time: a newer dumpdie may have migrated the store since, or somebody dropped its tables.
      await upgrade(open, create)
      return work(open, await readState(open))
    })
    turn = result.catch(() => {})
    return result
  }

  async function persist<Result>(work: Work<Result>, deadline?: number): Promise<Result> {
    for (const start = performance.now(); ; await sleep(lockPause())) {
      try {
        return await use(work, deadline)
      } catch (error) {
        if (faultOf(error) !== 'busy' || performance.now() - start > LOCK_PATIENCE_MS) throw error
      }
    }
  }

  function close(): void {
    closed = true
    release()
  }

  return { use, persist, close }
}
