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

interface Scale {
  /** At the top, middle and bottom. */
  marks: number[]
  /** From 0 at the bottom to 1 at the top. */
  heightOf(ms: number): number
  isLog?: true
}

/** Logarithmic where one slow request would otherwise press all the rest flat. */
function scaleOf(series: Point[]): Scale {
  const most = largest(series.map(({ p95Ms }) => p95Ms))
  const least = Math.max(0.1, Math.min(...series.flatMap(({ count, p50Ms }) => (count ? p50Ms : []))))
  const top = roundUp(most)
  if (most < least * 50) return { marks: [top, top / 2, 0], heightOf: (ms) => ms / top }
  const low = Math.floor(Math.log10(least))
  const half = Math.ceil((Math.log10(most) - low) / 2)
  return {
    marks: [2, 1, 0].map((step) => 10 ** (low + step * half)),
    heightOf: (ms) => Math.max(0, (Math.log10(ms) - low) / (2 * half)),
    isLog: true,
  }
}

/** A line through the points that have requests, or with `asDots` those points alone. */
function trace(series: Point[], key: 'p50Ms' | 'p95Ms', scale: Scale, asDots: boolean): string {
  const steps = series.map((point, index) => {
    const isJoined = !asDots && series[index - 1]?.count
    return point.count
      ? `${isJoined ? 'L' : 'M'}${index + 0.5} ${100 - scale.heightOf(point[key]) * 100}h0`
      : ''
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
  const scale = scaleOf(series)
  const topCount = largest(series.map(({ count }) => count))
  const start = series[0]?.at ?? 0
  const legend = ['p95', 'p50', 'requests', 'failed'].map((name) => (
    <span key={name} class={`legend ${name}`}>
      {name}
    </span>
  ))
  return (
    <Panel
      title="Over time"
      about={
        pointed
          ? describe(pointed)
          : `${formatStep(stepMs)} to a column${scale.isLog ? ', times on a log scale' : ''}`
      }
      tools={legend}
      class="over-time"
    >
      <div class="chart">
        <div class="scale" aria-hidden="true">
          {[...scale.marks.map(formatTick), formatCount(topCount), '0'].map((label, index) => (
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
                <path d={trace(series, `${name}Ms`, scale, false)} />
                <path d={trace(series, `${name}Ms`, scale, true)} />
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
