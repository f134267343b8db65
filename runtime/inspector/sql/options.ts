import * as is from '../../options/rules'

/** Options of PostgreSQL's `EXPLAIN (...)`, as in `{ analyze: true, format: 'json' }`. */
export type ExplainFlags = Record<string, boolean | string>

export interface SqlOptions {
  /** Takes the plan of each query when its request is stored. Otherwise plans are taken on demand. */
  analyzeQueries?: boolean
  /** Options for `EXPLAIN`, such as `{ analyze: true, buffers: true }`. `analyze` is left out for anything but a plain read. */
  explainFlags?: ExplainFlags
}

export const sqlDefaults: Required<SqlOptions> = { analyzeQueries: false, explainFlags: {} }

const switches = 'analyze verbose costs settings buffers wal timing summary memory'.split(' ')

export const sqlRules: is.Rules<SqlOptions> = {
  analyzeQueries: is.boolean,
  explainFlags: is.group({
    ...Object.fromEntries(switches.map((name) => [name, is.boolean])),
    format: is.oneOf('text', 'json', 'yaml', 'xml'),
  }),
}
