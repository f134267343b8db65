import type { Session, Source } from '../raw-query'
import { CONNECT_TIMEOUT_MS, STATEMENT_TIMEOUT_MS } from './limits'

/** The plans that wait for one database. They share a connection, which closes after the last of them. */
interface Line {
  session: Promise<Session>
  last: Promise<unknown>
  waiting: number
}

const MAX_WAITING = 2000
/** For a server that has gone silent, and so applies none of its own limits. */
const PATIENCE_MS = CONNECT_TIMEOUT_MS + 2 * STATEMENT_TIMEOUT_MS
const lines = new Map<string, Line>()

async function open(source: Source): Promise<Session> {
  const session = await source.connect()
  try {
    if (source.setup) await session.run(source.setup)
    return session
  } catch (error) {
    await session.close()
    throw error
  }
}

async function takeTurn<Result>(line: Line, work: (session: Session) => Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      // The connection is in the midst of something, so those behind must not use it.
      close(line)
      line.session = late
      reject(new Error('The database did not answer in time.'))
    }, PATIENCE_MS).unref()
  })
  try {
    return await Promise.race([line.session.then(work), late])
  } finally {
    clearTimeout(timer)
  }
}

function close(line: Line): void {
  line.session.then((session) => session.close()).catch(() => {})
}

export function withSession<Result>(
  name: string,
  source: Source,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const line = lines.get(name) ?? { session: open(source), last: Promise.resolve(), waiting: 0 }
  if (line.waiting >= MAX_WAITING) throw new Error('Too many plans are waiting for this database.')
  lines.set(name, line)
  line.waiting++
  const result = line.last.then(() => takeTurn(line, work))
  const leave = (): void => {
    if (--line.waiting > 0) return
    lines.delete(name)
    close(line)
  }
  line.last = result.then(leave, leave)
  return result
}
