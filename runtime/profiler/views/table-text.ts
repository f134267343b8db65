import { terminalText } from '../../render/terminal-text'
import { placeOf } from '../functions'
import type { Profile } from '../model'
import type { Table } from '../rows'
import { totalMs } from '../stats'
import { captionOf, cellText, columnsOf, tableNotes } from './columns'
import { SHARED_MARK } from './figures'
import { summaryOf } from './summary'

const MAX_NAME_COLUMN = 40

export function renderTableText(profile: Profile, table: Table): string {
  // The mark hangs in the gap between two columns, so that digits stay in line.
  const hung = (text: string): string => (text.endsWith(SHARED_MARK) ? text : `${text} `)
  const widthOf = (cells: string[]): number => cells.reduce((most, { length }) => Math.max(most, length), 0)
  const figures = columnsOf(profile).map((column) => {
    const cells = [column.title, ...table.rows.map((row) => cellText(column, row))].map(hung)
    const width = widthOf(cells)
    return cells.map((cell) => cell.padStart(width))
  })
  const names = ['function', ...table.rows.map(({ name }) => terminalText(name))]
  const places = ['file:line', ...table.rows.map((row) => terminalText(placeOf(row)))]
  const width = Math.min(widthOf(names), MAX_NAME_COLUMN)
  const lines = names.map((name, index) =>
    `${figures.map((cells) => cells[index]).join(' ')} ${name.padEnd(width)}  ${places[index]}`.trimEnd(),
  )
  const head = [profile.title, profile.outcome ?? [], summaryOf(profile), captionOf(table)]
    .flat()
    .map(terminalText)
  const blocks = [head, lines, tableNotes(profile, table).map(terminalText)]
  return `${blocks
    .map((block) => block.join('\n'))
    .join('\n\n')
    .trimEnd()}\n`
}

export function renderTableJson(profile: Profile, { rows, total, sort }: Table): string {
  const { title, outcome, backend, clock, durationMs, notes } = profile
  const columns = columnsOf(profile)
  const plain = rows.map((row) => ({
    name: row.name,
    file: row.file,
    line: row.line,
    ...Object.fromEntries(columns.map(({ key, value }) => [key, value(row)])),
    callsShared: Boolean(row.callsShared),
  }))
  const whole = {
    title,
    outcome,
    backend,
    clock,
    durationMs,
    totalMs: totalMs(profile),
    sort,
    total,
    notes,
    rows: plain,
  }
  return JSON.stringify(whole, (_, value) => (typeof value === 'number' ? Number(value.toFixed(6)) : value))
}
