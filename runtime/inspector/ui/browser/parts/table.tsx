import './table.css'
import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import { currentParams, hrefWith, navigate } from '../router'
import { formatCount } from '../text/figures'

export interface Column<Row> {
  title: string
  /** `main` takes the spare width, `figure` is set right, and `wide` is left out on a narrow screen. */
  class?: string
  /** Its value for the `sort` parameter. */
  sort?: string
  /** Its first order is from low to high. */
  ascends?: true
  /** For a table that is sorted in the browser. */
  value?(row: Row): number | string
  cell(row: Row): ComponentChildren
}

/** The column and the direction that the address asks for. */
function sorting<Row>(columns: Column<Row>[], defaultSort: string) {
  const params = currentParams()
  const named = (name: string | null) => columns.find(({ sort }) => sort === name)
  const column = named(params.get('sort')) ?? named(defaultSort)
  const order = params.get('order')
  return { column, ascending: order ? order === 'asc' : Boolean(column?.ascends) }
}

export function sorted<Row>(rows: Row[], columns: Column<Row>[], defaultSort: string): Row[] {
  const { column, ascending } = sorting(columns, defaultSort)
  const value = column?.value
  if (!value) return rows
  const sign = ascending ? 1 : -1
  return rows.toSorted((a, b) => (value(a) === value(b) ? 0 : value(a) > value(b) ? sign : -sign))
}

interface TableProps<Row> {
  label: string
  columns: Column<Row>[]
  rows: Row[]
  defaultSort: string
  keyOf(row: Row): string | number
}

export function Table<Row>({ label, columns, rows, defaultSort, keyOf }: TableProps<Row>) {
  const { column: current, ascending } = sorting(columns, defaultSort)
  function sortBy(column: Column<Row>): void {
    const ascends = column === current ? !ascending : column.ascends
    navigate(hrefWith({ sort: column.sort, order: ascends ? 'asc' : 'desc', offset: null }))
  }
  return (
    <table class="grid" aria-label={label}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th
              key={column.title}
              scope="col"
              class={column.class}
              aria-sort={column === current ? (ascending ? 'ascending' : 'descending') : undefined}
            >
              {column.sort ? (
                <button type="button" onClick={() => sortBy(column)}>
                  {column.title}
                </button>
              ) : (
                column.title
              )}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {columns.map((column) => (
              <td key={column.title} class={column.class}>
                {column.cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  )
}

/** The first of many items, and the button that shows `step` more. */
export function useFirst<Item>(
  items: Item[],
  noun: string,
  first: number,
  step = 250,
): [Item[], ComponentChildren] {
  const [extra, setExtra] = useState(0)
  const left = items.length - first - extra
  const more = left > 0 && (
    <div class="panel-foot">
      <button type="button" class="button small" onClick={() => setExtra(extra + step)}>
        {left > step ? `Show ${formatCount(step)} more of` : 'Show all'} {formatCount(items.length)} {noun}
      </button>
    </div>
  )
  return [items.slice(0, first + extra), more]
}
