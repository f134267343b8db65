import type { Profile } from '../model'
import { type Sort, sorts, type Table } from '../rows'
import type { FunctionStats } from '../stats'
import { SHARED_MARK, UNKNOWN } from './figures'

export interface Column {
  /** Its name in JSON. */
  key: string
  title: string
  meaning: string
  value(row: FunctionStats): number | null
  /** It stands on a count, and so shares that count's mark. */
  counted?: boolean
  sort?: Sort
}

const per = (ms: number, calls: number | null): number | null => (calls ? ms / calls : null)

const always: Column[] = [
  { key: 'calls', title: 'calls', meaning: 'Calls', value: (row) => row.calls, counted: true, sort: 'calls' },
  {
    key: 'pcalls',
    title: 'primitive',
    meaning: 'Calls that were not made by recursion',
    value: (row) => row.pcalls,
    sort: 'pcalls',
  },
  {
    key: 'selfMs',
    title: 'own ms',
    meaning: 'Time in the function itself',
    value: (row) => row.selfMs,
    sort: 'time',
  },
  {
    key: 'selfPerCallMs',
    title: 'own/call',
    meaning: 'Own time for each call, in ms',
    value: (row) => per(row.selfMs, row.calls),
    counted: true,
  },
  {
    key: 'cumulativeMs',
    title: 'cumul. ms',
    meaning: 'Cumulative time: in the function and in all that it called',
    value: (row) => row.cumulativeMs,
    sort: 'cumulative',
  },
  {
    key: 'cumulativePerCallMs',
    title: 'cumul./call',
    meaning: 'Cumulative time for each primitive call, or for each call where those are unknown, in ms',
    value: (row) => per(row.cumulativeMs, row.pcalls ?? row.calls),
    counted: true,
  },
]

const onWallClock: Column[] = [
  {
    key: 'waitMs',
    title: 'waiting ms',
    meaning: 'The part of its own time in which it waited and the thread was free',
    value: (row) => row.waitMs,
  },
  {
    key: 'othersMs',
    title: 'others ms',
    meaning: 'The part of its own time in which it waited and other work held the thread',
    value: (row) => row.othersMs,
  },
]

export const columnsOf = ({ clock }: Profile): Column[] =>
  clock === 'wall' ? [...always, ...onWallClock] : always

export function cellText({ key, value, counted }: Column, row: FunctionStats): string {
  const figure = value(row)
  if (figure === null) return UNKNOWN
  const digits = key.endsWith('PerCallMs') ? 3 : key.endsWith('Ms') ? 2 : 0
  return figure.toFixed(digits) + (counted && row.callsShared ? SHARED_MARK : '')
}

export const captionOf = ({ rows, total, sort }: Table): string =>
  `${rows.length} of ${total} functions, by ${sorts[sort].by}`

export function tableNotes(profile: Profile, { rows }: Table): string[] {
  const notes = [...profile.notes]
  if (rows.some(({ calls, pcalls }) => calls === null || pcalls === null)) {
    const hint = profile.backend === 'sample' ? ' Only the trace back end knows primitive calls.' : ''
    notes.push(`${UNKNOWN} stands for a figure that cannot be known.${hint}`)
  }
  if (profile.clock === 'wall') {
    notes.push('Own time includes waits: “waiting” with the thread free, “others” while other work held it.')
  }
  return notes
}
