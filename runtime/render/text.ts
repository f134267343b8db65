import type { Dump } from '../dump/model'
import type { Report, ReportedError } from './report'
import { counted, type Paint, painter, textTree } from './text-tree'

function dumpText({ name, file, line, snapshot }: Dump, paint: Paint): string {
  const heading = [
    name && paint('name', name.replace(/\s*\n\s*/g, ' ')),
    file && paint('quiet', line === null ? file : `${file}:${line}`),
  ]
  return [heading.filter(Boolean).join('  '), textTree(snapshot.root, paint)].filter(Boolean).join('\n')
}

function errorText({ name, message, stack }: ReportedError, paint: Paint, lead = ''): string {
  const heading = lead + (message ? `${name}: ${message}` : name)
  const frames = stack
    .replace(message, '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line))
  return [
    ...heading.split('\n').map((line) => paint('error', line)),
    ...frames.map((line) => paint('quiet', line)),
  ].join('\n')
}

function closingLines(report: Report): string[] {
  const { dropped, droppedBy = 'maxDumps', died, request, response, inspector } = report
  const lines: string[] = []
  if (dropped) lines.push(`${counted(dropped, 'more dump')} not shown (${droppedBy}).`)
  if (died) lines.push(request ? `dd() stopped ${request.method} ${request.url}.` : 'Stopped by dd().')
  if (response) {
    const redirect = response.location ? `, to ${response.location}` : ''
    const unfinished = response.unfinished ? '; its response had not ended' : ''
    lines.push(`The app would have sent ${response.status}${redirect}${unfinished}.`)
  }
  if (inspector) lines.push(`In the inspector: ${inspector.url}`)
  return lines
}

/** A report for a terminal, or for a client that prefers neither HTML nor JSON. It ends with a line break. */
export function renderText(report: Report, { color }: { color: boolean }): string {
  const paint = painter(color)
  const blocks = [
    ...report.dumps.map((dump) => dumpText(dump, paint)),
    report.error && errorText(report.error, paint),
    ...(report.causes ?? []).map((cause) => errorText(cause, paint, 'Caused by ')),
    closingLines(report)
      .map((line) => paint('quiet', line))
      .join('\n'),
  ]
  return `${blocks.filter(Boolean).join('\n\n')}\n`
}
