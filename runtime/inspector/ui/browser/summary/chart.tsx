import { useState } from 'preact/hooks'
import type { Summary } from '../../../api/types'
import { Panel } from '../parts/panel'
import { href } from '../router'
import {
  counted,
  formatCount,
  formatMoment,
  formatMs,
  formatTick,
  largest,
  percent,
  roundUp,
} from '../text/figures'

type Point = Summary['series'][number]

const UNITS: [name: string, ms: number][] = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
  ['second', 1000],
]

function formatStep(stepMs: number): string {
  const [name, ms] = UNITS.find(([, ms]) => stepMs >= ms) ?? ['millisecond', 1]
  return counted(stepMs / ms, name)
}

const describe = ({ at, count, errors, p50Ms, p95Ms }: Point): string =>
  `${formatMoment(at)} · ${counted(count, 'request')}${errors ? `, ${formatCount(errors)} failed` : ''}` +
  ` · p50 ${formatMs(p50Ms)} · p95 ${formatMs(p95Ms)}`

/** A line through the points that have requests, or with `asDots` those points alone. */
function trace(series: Point[], key: 'p50Ms' | 'p95Ms', top: number, asDots: boolean): string {
  const steps = series.map((point, index) => {
    const isJoined = !asDots && series[index - 1]?.count
    return point.count ? `${isJoined ? 'L' : 'M'}${index + 0.5} ${100 - (point[key] / top) * 100}h0` : ''
  })
  return steps.join('')
}

function moveFocus(event: KeyboardEvent): void {
  const from = event.currentTarget as HTMLElement
  const columns = [...(from.parentElement as HTMLElement).querySelectorAll<HTMLElement>('a')]
  const at = columns.indexOf(from)
  const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: columns.length - 1 }[event.key]
  if (to === undefined || event.altKey || event.metaKey) return
  event.preventDefault()
  columns[to]?.focus()
}

/** Response times above, and requests below. Each column leads to its requests. */
export function Chart({ series, stepMs }: Summary) {
  const [pointedAt, point] = useState<number>()
  const pointed = series.find(({ at }) => at === pointedAt)
  const tabStop = pointed ?? series.findLast(({ count }) => count > 0)
  const topMs = roundUp(largest(series.map(({ p95Ms }) => p95Ms)))
  const topCount = roundUp(largest(series.map(({ count }) => count)))
  const start = series[0]?.at ?? 0
  const legend = ['p95', 'p50', 'requests', 'failed'].map((name) => (
    <span key={name} class={`legend ${name}`}>
      {name}
    </span>
  ))
  return (
    <Panel
      title="Over time"
      about={pointed ? describe(pointed) : `${formatStep(stepMs)} to a column`}
      tools={legend}
      class="over-time"
    >
      <div class="chart">
        <div class="scale" aria-hidden="true">
          {[formatTick(topMs), formatTick(topMs / 2), '0', formatCount(topCount), '0'].map((label, index) => (
            <span key={index}>{label}</span>
          ))}
        </div>
        <div class="plot">
          {series.map((each) =>
            each.count === 0 ? (
              <span key={each.at} />
            ) : (
              <a
                key={each.at}
                href={href('/', { from: each.at, to: each.at + stepMs })}
                aria-label={describe(each)}
                tabIndex={each === tabStop ? 0 : -1}
                onPointerEnter={() => point(each.at)}
                onPointerLeave={() => point(undefined)}
                onFocus={() => point(each.at)}
                onKeyDown={moveFocus}
              >
                <span>
                  <span style={{ height: percent(each.count, topCount) }}>
                    <span style={{ height: percent(each.errors, each.count) }} />
                  </span>
                </span>
              </a>
            ),
          )}
          <svg viewBox={`0 0 ${series.length} 100`} preserveAspectRatio="none" aria-hidden="true">
            {(['p95', 'p50'] as const).map((name) => (
              <g key={name} class={name}>
                <path d={trace(series, `${name}Ms`, topMs, false)} />
                <path d={trace(series, `${name}Ms`, topMs, true)} />
              </g>
            ))}
          </svg>
        </div>
        <div class="times" aria-hidden="true">
          {[0, 0.5, 1].map((share) => (
            <span key={share}>{formatMoment(start + share * series.length * stepMs)}</span>
          ))}
        </div>
      </div>
    </Panel>
  )
}
