import type { ProfilerSettings } from './options'
import { DEFAULT_FRACTION, sorts } from './rows'

const listed = (lines: string[][]): string => {
  const width = Math.max(...lines.map(([usage]) => usage?.length ?? 0)) + 3
  return lines.map(([usage = '', meaning]) => `  ${usage.padEnd(width)}${meaning}`).join('\n')
}

/** The usage, with this app's names for the parameters and its defaults. */
export function helpText({ params, clock, backend, countCalls, timeout }: ProfilerSettings): string {
  const { profile } = params
  return `Add ?${profile} to any URL to run that request and get its profile in place of the response.

${listed([
  [`?${profile}`, 'the call graph, as a PDF'],
  [`?${profile}=svg`, 'the call graph, as SVG'],
  [`?${profile}=flame`, 'an interactive flame graph'],
  [`?${profile}=cpuprofile`, 'a file for Chrome DevTools or speedscope'],
  [`?${profile}=SORT`, 'a table, as HTML, JSON or text by the Accept header'],
  [`?${profile}=help`, 'this text'],
])}

SORT orders the table by:

${listed(Object.entries(sorts).map(([name, { by }]) => [name, by]))}

The table has the top ${DEFAULT_FRACTION} of its rows, unless one of these is given:

${listed([
  [`&${params.pattern}=REGEXP`, 'only functions whose name matches; applied first'],
  [`&${params.fraction}=0.5`, 'this share of the rows; 1 is all'],
  [`&${params.maxCalls}=30`, 'at most this many rows'],
])}

How the request is measured:

${listed([
  [`&${params.clock}=cpu|wall`, `wall adds where the request waited (default: ${clock})`],
  [`&${params.backend}=sample|trace`, `trace is exact, and needs instrumented code (default: ${backend})`],
  [`&${params.countCalls}=true|false`, `sampled times are truer without counts (default: ${countCalls})`],
])}

The app sees none of these parameters. A request that has not ended after ${timeout} ms is cut off.
`
}
