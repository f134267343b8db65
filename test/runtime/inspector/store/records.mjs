export const T0 = Date.UTC(2026, 0, 1)

const message = (body) => ({
  headers: { host: 'localhost:3000' },
  body,
  bodyInfo: body === null ? { kind: 'empty', size: 0 } : { kind: 'text', size: Buffer.byteLength(body) },
})

/** The record of request `r<n>`, which started `n` milliseconds after T0. `body` is the response's. */
export function record(n, { body = null, ...fields } = {}) {
  const path = fields.path ?? `/items/${n}`
  return {
    id: `r${n}`,
    startedAt: T0 + n,
    method: 'GET',
    path,
    route: '/items/:id',
    status: 200,
    durationMs: 1,
    queryCount: 0,
    queryMs: 0,
    aborted: false,
    hasError: false,
    hasNPlusOne: false,
    dumpCount: 0,
    url: `http://localhost:3000${path}`,
    query: {},
    request: message(null),
    response: message(body),
    error: null,
    queries: [],
    queryGroups: [],
    blocks: [],
    outgoing: [],
    dumps: [],
    omitted: { queries: 0, blocks: 0, outgoing: 0, dumps: 0 },
    overhead: { inlineMs: 0.01, deferredMs: 0.02 },
    ...fields,
  }
}

export const block = (name, fields) => ({
  name,
  file: 'src/app.js',
  line: 7,
  startMs: 0,
  durationMs: 1,
  parent: null,
  queryCount: 0,
  queryMs: 0,
  error: null,
  ...fields,
})

export const query = (fields) => ({
  sql: 'SELECT 1',
  params: [],
  driver: 'pg',
  dialect: 'postgres',
  startMs: 0,
  durationMs: 1,
  rows: 1,
  error: null,
  tables: [],
  joins: 0,
  stack: [],
  block: null,
  ...fields,
})

/** The numbers from `start` up to, but without, `end`. */
export const range = (start, end) => Array.from({ length: end - start }, (_, index) => start + index)
export const idsOf = ({ items }) => items.map(({ id }) => id)
export const ids = (...numbers) => numbers.flat().map((n) => `r${n}`)
