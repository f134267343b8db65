import { nearest } from '../../options/rules'
import type { BlockQuery, ListQuery, RequestQuery, SummaryQuery, TimeRange } from '../store/model'
import { Refusal } from './replies'

/** `read` gives undefined for a text that is not valid. */
interface Param<Value> {
  expects: string
  read(text: string): Value | undefined
}

export type Params<Query> = { [Name in keyof Query]-?: Param<NonNullable<Query[Name]>> }

const ISO_TIME = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/

export const whole = (min = 0, max = Number.MAX_SAFE_INTEGER): Param<number> => ({
  expects: `a whole number ${max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`}`,
  read: (text) =>
    /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
})

export const oneOf = <const Choice extends string>(...choices: readonly Choice[]): Param<Choice> => ({
  expects: `one of ${choices.join(', ')}`,
  read: (text) => choices.find((choice) => choice === text),
})

export const flag: Param<boolean> = {
  expects: 'true or false',
  read: (text) => (/^(true|false|1|0)$/.test(text) ? text === 'true' || text === '1' : undefined),
}

const text: Param<string> = { expects: 'text', read: (given) => given }

const milliseconds: Param<number> = {
  expects: 'a number of milliseconds',
  read: (given) => (/^(\d{1,12}(\.\d*)?|\.\d+)$/.test(given) ? Number(given) : undefined),
}

const time: Param<number> = {
  expects: 'milliseconds since the epoch, or an ISO 8601 time with its zone',
  read(given) {
    // An unescaped "+" in a query string arrives as a space.
    const iso = given.replace(' ', '+')
    const value = ISO_TIME.test(iso) ? Date.parse(iso) : /^\d{1,15}$/.test(given) ? Number(given) : Number.NaN
    return Number.isNaN(value) ? undefined : value
  },
}

const status: Param<string> = {
  expects: 'a status such as 404, or a class such as 5xx',
  read: (given) => (/^[1-9](\d\d|xx)$/i.test(given) ? given : undefined),
}

const rangeParams: Params<TimeRange> = { from: time, to: time }

const listParams: Params<Omit<ListQuery<string>, 'sort'>> = {
  ...rangeParams,
  limit: whole(),
  offset: whole(),
  order: oneOf('asc', 'desc'),
  q: text,
  minDurationMs: milliseconds,
  minQueryCount: whole(),
  minQueryMs: milliseconds,
  after: whole(),
  upTo: whole(),
}

export const requestParams: Params<RequestQuery> = {
  ...listParams,
  sort: oneOf('startedAt', 'path', 'durationMs', 'queryCount', 'queryMs', 'status'),
  method: text,
  path: text,
  route: text,
  status,
  failed: flag,
  aborted: flag,
  hasNPlusOne: flag,
  hasDumps: flag,
  hasProfile: flag,
}

export const blockParams: Params<BlockQuery> = {
  ...listParams,
  sort: oneOf('startedAt', 'name', 'durationMs', 'queryCount', 'queryMs'),
  name: text,
  failed: flag,
}

export const summaryParams: Params<SummaryQuery> = { ...rangeParams, points: whole(2, 1000) }

/** Throws a 400 for a parameter that is unknown, repeated or ill-formed. An empty one counts as not given. */
export function readParams<Query extends object>(params: Params<Query>, search: URLSearchParams): Query {
  const known: Record<string, Param<unknown>> = params
  const query: Record<string, unknown> = {}
  for (const [name, given] of search) {
    const shown = JSON.stringify(name.slice(0, 100))
    const param = Object.hasOwn(known, name) ? known[name] : undefined
    if (!param) {
      const meant = nearest(name.slice(0, 100), Object.keys(known))
      const hint = meant ? `Did you mean "${meant}"?` : 'This address takes none.'
      throw new Refusal(400, `Unknown parameter ${shown}. ${hint}`, name)
    }
    if (given === '') continue
    if (name in query) throw new Refusal(400, `Parameter ${shown} is given more than once.`, name)
    query[name] = param.read(given)
    if (query[name] === undefined) {
      const was = JSON.stringify(given.slice(0, 100))
      throw new Refusal(400, `Parameter ${shown} must be ${param.expects}, not ${was}.`, name)
    }
  }
  const { from = -Infinity, to = Infinity } = query as TimeRange
  if (from > to) throw new Refusal(400, 'Parameter "from" must not be later than "to".', 'from')
  return query as Query
}
