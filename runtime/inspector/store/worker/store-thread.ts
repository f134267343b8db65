// The store's thread. SQLite's calls block, and an exiting app cannot await PostgreSQL but can wait for a
// thread. The drivers loaded here are also out of sight of the inspector's own SQL recording.
import { parentPort } from 'node:worker_threads'
import {
  type Call,
  Counter,
  EXIT_PATIENCE_MS,
  type FromThread,
  type Opening,
  type Operations,
  type Retention,
  type ToThread,
} from '../protocol'
import { createConnection } from './connection'
import { requestCount, revisionOf } from './database'
import { explain } from './faults'
import type { Intake } from './intake'
import { listBlocks, listRequests, readDocument } from './lists'
import { removeOldest } from './removal'
import { summarise } from './summary'
import { createWriter } from './writer'

type Handlers = {
  [Name in keyof Operations]: (
    input: Parameters<Operations[Name]>[0],
    deadline: number,
  ) => Promise<ReturnType<Operations[Name]>>
}

function serve({ port, location, create, counters }: Opening): void {
  const tell = (message: FromThread): void => port.postMessage(message)
  const connection = createConnection(location, create)
  const writer = createWriter(connection, counters, (problem) => tell({ type: 'problem', problem }))
  const { persist } = connection

  const handlers: Handlers = {
    list: (query, deadline) => persist((database, state) => listRequests(database, state, query), deadline),
    blocks: (query, deadline) => persist((database, state) => listBlocks(database, state, query), deadline),
    summary: (query, deadline) => persist((database, state) => summarise(database, state, query), deadline),
    document: (id, deadline) => persist((database) => readDocument(database, id), deadline),
    totals: (_, deadline) =>
      persist(async (_, state) => {
        Atomics.store(counters, Counter.savedDrops, state.dropped)
        const dropped = state.dropped + Atomics.load(counters, Counter.drops)
        return { requests: requestCount(state), revision: revisionOf(state), dropped }
      }, deadline),
    gc: (keep) => removeOldest(connection, keep),
    async clear() {
      await persist((database) => database.run('UPDATE dumpdie_state SET dropped = 0'))
      return removeOldest(connection, 0)
    },
  }

  async function answer({ id, name, input, timeoutMs }: Call): Promise<void> {
    const deadline = performance.now() + timeoutMs
    try {
      await writer.flush()
      tell({ type: 'result', id, value: await handlers[name](input as never, deadline) })
    } catch (error) {
      tell({ type: 'result', id, error: explain(error) })
    }
  }

  async function flush(last: boolean): Promise<void> {
    // Gives up first, so the process does not end while this thread is inside SQLite.
    await writer.flush(EXIT_PATIENCE_MS - 1000)
    if (last) {
      writer.stop()
      connection.close()
    }
    Atomics.add(counters, Counter.flushes, 1)
    Atomics.notify(counters, Counter.flushes)
  }

  let retention: Retention
  let intake: Intake | undefined

  port.on('message', (message: ToThread) => {
    if (message.type === 'drafts') {
      retention = message.retention
      intake ??= (require('./intake') as typeof import('./intake')).createIntake(
        counters,
        (batch) => writer.write(batch, retention),
        (error) => tell({ type: 'dropped', error: String(error) }),
      )
      return intake.take(message.parcel)
    }
    intake?.send()
    if (message.type === 'write') writer.write(message.batch, message.retention)
    else if (message.type === 'call') answer(message)
    else flush(message.last)
  })
}

parentPort?.on('message', serve)
