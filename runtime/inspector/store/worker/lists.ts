import type * as model from '../model'
import { Flag } from '../protocol'
import { type Database, type Param, requestCount, revisionOf, type State } from './database'
import { columnText, micros, searchText, whole } from './rows'

const DEFAULT_LIMIT = 50
const MAX_LIMIT = 10_000

type Condition = [sql: string, ...params: Param[]]
type Filters = model.RequestQuery & Omit<model.BlockQuery, 'sort'>
type Query = Omit<Filters, 'sort'> & { sort?: keyof typeof sortColumns }
type FilterName = Exclude<keyof Filters, 'limit' | 'offset' | 'sort' | 'order'>

const sortColumns = {
  startedAt: 'started_at',
  path: 'path',
  name: 'name',
  durationMs: 'duration_us',
  queryCount: 'query_count',
  queryMs: 'query_us',
  // The two databases put nulls at opposite ends.
  status: 'coalesce(status, 0)',
}

const flag =
  (bit: number) =>
  (wanted: boolean): Condition => [`(flags & ${bit}) ${wanted ? '<>' : '='} 0`]
const equals =
  (column: string) =>
  (text: string): Condition => [`${column} = ?`, columnText(text)]

const filters: {
  [Name in FilterName]: (value: NonNullable<Filters[Name]>, kind: Database['kind']) => Condition
} = {
  q: (text, kind) => [`${kind === 'sqlite' ? 'instr' : 'strpos'}(search, ?) > 0`, searchText(text)],
  from: (time) => ['started_at >= ?', whole(time)],
  to: (time) => ['started_at < ?', whole(time)],
  after: (cursor) => ['seq > ?', whole(cursor)],
  upTo: (cursor) => ['seq <= ?', whole(cursor)],
  minDurationMs: (ms) => ['duration_us >= ?', micros(ms)],
  minQueryCount: (count) => ['query_count >= ?', whole(count)],
  minQueryMs: (ms) => ['query_us >= ?', micros(ms)],
  method: (method) => equals('method')(method.toUpperCase()),
  path: equals('path'),
  route: equals('route'),
  name: equals('name'),
  status: (code) => [
    'status BETWEEN ? AND ?',
    Number(code.replace(/x/gi, '0')),
    Number(code.replace(/x/gi, '9')),
  ],
  failed: flag(Flag.failed),
  aborted: flag(Flag.aborted),
  hasNPlusOne: flag(Flag.hasNPlusOne),
  hasProfile: flag(Flag.hasProfile),
  hasDumps: (wanted) => [`dump_count ${wanted ? '>' : '='} 0`],
}

interface Listing {
  table: string
  /** The columns that name a row, in order of arrival. */
  key: string[]
  /** The number of rows, where it is known without counting. */
  size?: (state: State) => number
  /** Reads the whole rows for the keys in `page`. */
  select: string
}

async function readPage<Row>(database: Database, state: State, listing: Listing, query: Query) {
  const { limit = DEFAULT_LIMIT, offset = 0, sort = 'startedAt', order, ...given } = query
  // What arrives between the statements below belongs to the next cursor.
  const bounded = { ...given, upTo: Math.min(given.upTo ?? Infinity, state.last) }
  const conditions = Object.entries(bounded).flatMap(([name, value]) =>
    value === undefined ? [] : [filters[name as FilterName](value as never, database.kind)],
  )
  const matching = `FROM ${listing.table} WHERE ${conditions.map(([sql]) => sql).join(' AND ')}`
  const params = conditions.flatMap(([, ...values]) => values)
  const count = async (): Promise<number> =>
    (await database.query<{ total: number }>(`SELECT count(*) AS total ${matching}`, params))[0]?.total ?? 0
  const unfiltered = conditions.length === 1 && listing.size
  const total = unfiltered ? unfiltered({ ...state, last: bounded.upTo }) : await count()
  const direction = order ?? (sort === 'path' || sort === 'name' ? 'asc' : 'desc')
  const orderBy = ['rank', ...listing.key].map(
    (column) => `${column} ${direction === 'asc' ? 'ASC' : 'DESC'}`,
  )
  // Only keys go through the sort.
  const rows =
    offset >= total || limit === 0
      ? []
      : await database.query<Row>(
          `WITH page AS (
             SELECT ${sortColumns[sort]} AS rank, ${listing.key} ${matching} ORDER BY ${orderBy} LIMIT ? OFFSET ?
           ) ${listing.select} ORDER BY ${orderBy.map((term) => `page.${term}`)}`,
          [...params, Math.min(limit, MAX_LIMIT), offset],
        )
  return { total, rows, cursor: state.last, revision: revisionOf(state) }
}

interface Timed {
  id: string
  method: string
  path: string
  started_at: number
  duration_us: number
  query_count: number
  query_us: number
  flags: number
}

const timesOf = (row: Timed) => ({
  startedAt: row.started_at,
  method: row.method,
  path: row.path,
  durationMs: row.duration_us / 1000,
  queryCount: row.query_count,
  queryMs: row.query_us / 1000,
})

const requests: Listing = {
  table: 'dumpdie_requests',
  key: ['seq'],
  size: requestCount,
  select: 'SELECT r.* FROM page CROSS JOIN dumpdie_requests r WHERE r.seq = page.seq',
}

export async function listRequests(
  database: Database,
  state: State,
  query: model.RequestQuery,
): Promise<model.Page<model.ListedRequest>> {
  type Row = Timed & { route: string | null; status: number | null; dump_count: number }
  const { rows, ...page } = await readPage<Row>(database, state, requests, query)
  const items = rows.map((row) => ({
    id: row.id,
    ...timesOf(row),
    route: row.route,
    status: row.status,
    aborted: (row.flags & Flag.aborted) !== 0,
    hasError: (row.flags & Flag.hasError) !== 0,
    hasNPlusOne: (row.flags & Flag.hasNPlusOne) !== 0,
    hasProfile: (row.flags & Flag.hasProfile) !== 0,
    dumpCount: row.dump_count,
  }))
  return { ...page, items }
}

const blocks: Listing = {
  table: 'dumpdie_blocks',
  key: ['seq', 'ordinal'],
  select: `SELECT b.*, r.id, r.method, r.path FROM page CROSS JOIN dumpdie_blocks b CROSS JOIN dumpdie_requests r
    WHERE b.seq = page.seq AND b.ordinal = page.ordinal AND r.seq = page.seq`,
}

export async function listBlocks(
  database: Database,
  state: State,
  query: model.BlockQuery,
): Promise<model.Page<model.ListedBlock>> {
  type Row = Timed & { ordinal: number; name: string; file: string | null; line: number | null }
  const { rows, ...page } = await readPage<Row>(database, state, blocks, query)
  const items = rows.map((row) => ({
    requestId: row.id,
    index: row.ordinal,
    name: row.name,
    file: row.file,
    line: row.line,
    ...timesOf(row),
    failed: (row.flags & Flag.failed) !== 0,
  }))
  return { ...page, items }
}

/** Ids have no index of their own: the one by time holds them, and what is looked for is mostly recent. */
export async function readDocument(database: Database, id: string): Promise<string | undefined> {
  const [row] = await database.query<{ document: string }>(
    `SELECT document FROM dumpdie_documents
     WHERE seq = (SELECT seq FROM dumpdie_requests WHERE id = ? ORDER BY started_at DESC LIMIT 1)`,
    [columnText(id)],
  )
  return row?.document
}
