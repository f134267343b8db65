import './lists.css'
import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import type { Page } from '../../../api/types'
import { apiHref, useApi } from '../api'
import { Empty, Pending } from '../parts/states'
import { type Column, Table } from '../parts/table'
import { type Changes, currentParams, hrefWith, navigate, useTitle } from '../router'
import { counted, formatCount } from '../text/figures'
import { MomentField, PeriodField, TextField, timeRange } from './fields'

const PAGE_SIZE = 50
const DECIMAL = String.raw`\d{1,12}(\.\d*)?|\.\d+`
const MINIMUMS = ['minDurationMs', 'minQueryCount', 'minQueryMs']

/** What tells the list of requests from that of blocks. */
export interface Listing<Item> {
  title: string
  noun: string
  path: string
  searches: string
  /** Its own filters, by the names of their parameters: those always in sight, and those that fold away. */
  filters: Record<string, ComponentChildren>
  moreFilters: Record<string, ComponentChildren>
  columns(items: Item[]): Column<Item>[]
  keyOf(item: Item): string
  /** How to get the first item. */
  advice: ComponentChildren
}

const isSet = (name: string): boolean => Boolean(currentParams().get(name))

function Filters<Item>({ listing, resetHref }: { listing: Listing<Item>; resetHref: string | false }) {
  const folded = [...Object.keys(listing.moreFilters), ...MINIMUMS, 'from', 'to'].filter(
    (name) => isSet(name) && !(name in listing.filters),
  ).length
  const [isOpen, setOpen] = useState(folded > 0)
  return (
    <search class="filters" aria-label="Filters">
      <div>
        <TextField name="q" label="Search" placeholder={`Search by ${listing.searches}`} />
        <PeriodField />
        {Object.values(listing.filters)}
        <button type="button" class="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          More{folded > 0 && ` (${folded})`}
        </button>
        {resetHref && <a href={resetHref}>Reset</a>}
      </div>
      {isOpen && (
        <div class="card more-filters">
          <div>{Object.values(listing.moreFilters)}</div>
          <div>
            <TextField name="minDurationMs" label="Min. time, ms" pattern={DECIMAL} />
            <TextField name="minQueryCount" label="Min. queries" pattern="\d{1,12}" />
            <TextField name="minQueryMs" label="Min. SQL time, ms" pattern={DECIMAL} />
            <MomentField name="from" label="From" />
            <MomentField name="to" label="To" />
          </div>
        </div>
      )}
    </search>
  )
}

const liveHref = (): string => hrefWith({ upTo: null, offset: null })

function Arrivals({ url, noun }: { url: string; noun: string }) {
  const total = useApi<Page<unknown>>(url, true).data?.total
  return total ? <a href={liveHref()}>Show {counted(total, `new ${noun}`)}</a> : null
}

function Pager({ page, offset }: { page: Page<unknown>; offset: number }) {
  // Later pages are pinned to this moment, so that arrivals do not push rows from one page to the next.
  const upTo = currentParams().get('upTo') ?? page.cursor
  function turnTo(start: number): void {
    navigate(start > 0 ? hrefWith({ offset: start, upTo }) : liveHref())
    scrollTo(0, 0)
  }
  const end = offset + page.items.length
  return (
    <nav class="panel-foot pager" aria-label="Pages">
      <span>
        {formatCount(offset + 1)}–{formatCount(end)} of {formatCount(page.total)}
      </span>
      <button
        type="button"
        class="button small"
        disabled={offset === 0}
        onClick={() => turnTo(offset - PAGE_SIZE)}
      >
        Previous
      </button>
      <button type="button" class="button small" disabled={end >= page.total} onClick={() => turnTo(end)}>
        Next
      </button>
    </nav>
  )
}

export function ListPage<Item>({ listing }: { listing: Listing<Item> }) {
  const { title, noun, path } = listing
  useTitle(title)
  const params = currentParams()
  const given = (names: string[]): Changes =>
    Object.fromEntries(names.map((name) => [name, params.get(name)]))
  const names = ['q', ...MINIMUMS, ...Object.keys({ ...listing.filters, ...listing.moreFilters })]
  const filter = { ...given(names), ...timeRange() }
  const paging = given(['sort', 'order', 'offset', 'upTo'])
  const loaded = useApi<Page<Item>>(apiHref(path, { ...filter, ...paging, limit: PAGE_SIZE }), true)
  const page = loaded.data
  const isFiltered = Object.values(filter).some(Boolean)
  const isPaused = isSet('upTo')

  function content(page: Page<Item>) {
    if (page.items.length > 0)
      return (
        <div class="card">
          <Table
            label={title}
            columns={listing.columns(page.items)}
            rows={page.items}
            defaultSort="startedAt"
            keyOf={listing.keyOf}
          />
          {page.total > page.items.length && <Pager page={page} offset={Number(paging.offset)} />}
        </div>
      )
    if (!isFiltered && !isPaused && page.total === 0)
      return <Empty title={`No ${noun}s yet`}>{listing.advice}</Empty>
    return (
      <Empty title={page.total > 0 ? 'This page is past the end' : `No ${noun} matches`}>
        <a class="button" href={location.pathname}>
          Show all {noun}s
        </a>
      </Empty>
    )
  }

  return (
    <>
      <div class="page-head">
        <h1>{title}</h1>
        <p>{page && `${formatCount(page.total)} ${isFiltered ? 'matching' : 'recorded'}`}</p>
        {isPaused && (
          <Arrivals url={apiHref(path, { ...filter, after: paging.upTo, limit: 0 })} noun={noun} />
        )}
        <button
          type="button"
          class={isPaused ? 'button beacon' : 'button beacon on'}
          title={isPaused ? `Show new ${noun}s as they arrive` : 'Hold the list still'}
          onClick={() => navigate(isPaused ? liveHref() : hrefWith({ upTo: page?.cursor }))}
        >
          {isPaused ? 'Paused' : 'Live'}
        </button>
      </div>
      <Filters
        listing={listing}
        resetHref={(isFiltered || (!page && params.size > 0 && !!loaded.error)) && location.pathname}
      />
      {page ? content(page) : <Pending {...loaded} />}
    </>
  )
}
