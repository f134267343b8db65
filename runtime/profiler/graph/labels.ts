import { terminalText } from '../../render/terminal-text'
import { placeOf } from '../functions'
import type { Profile } from '../model'
import type { FunctionStats } from '../stats'
import { formatCalls, formatMs, formatShare } from '../views/figures'
import { summaryOf } from '../views/summary'
import type { Edge } from './call-graph'
import { type Line, textWidth } from './drawing'

/** How the format writes what its fonts lack. */
export type Spell = (text: string) => string

const INK = '#1d2b2e'
const MUTED = '#3f4c4f'
const ALARM = '#ad3226'
const KEY =
  'A box gives a function’s share of the time with all that it calls, and is redder the more that is. ' +
  'Functions under 1%, and library code that only passes calls on, are left out: a dashed arrow skips them.'

const line = (text: string, size: number, bold = false, color = INK): Line => ({
  text: terminalText(text),
  size,
  bold,
  color,
})

/** Keeps the start of a name, or with a negative `most` the end of a path. */
function clip(text: string, most: number): string {
  const characters = [...text]
  if (characters.length <= Math.abs(most)) return text
  return most > 0 ? `${characters.slice(0, most).join('')}…` : `…${characters.slice(most).join('')}`
}

export function functionLabel(fn: FunctionStats, total: number): Line[] {
  const both = (ms: number): string => `${formatShare(ms, total)} · ${formatMs(ms)}`
  const least = total / 2000
  const details = [
    fn.selfMs > least && `own ${both(fn.selfMs)}`,
    fn.waitMs > least && `of which waiting ${formatMs(fn.waitMs)}`,
    fn.othersMs > least && `of which others held the thread ${formatMs(fn.othersMs)}`,
    formatCalls(fn),
  ]
  return [
    // The more time a function takes itself, the larger its name.
    line(clip(fn.name, 48), 12 + 8 * Math.sqrt(Math.min(1, fn.selfMs / total)), true),
    line(clip(placeOf(fn), -44), 9, false, MUTED),
    line(both(fn.cumulativeMs), 11),
    ...details.map((text) => line(text || '', 9.5)),
  ].filter(({ text }) => text)
}

export const topLabel = ({ title }: Profile, total: number): Line[] => [
  line(clip(title, 48), 12, true),
  line(`100% · ${formatMs(total)}`, 11),
]

export const edgeLabel = (edge: Edge, total: number): Line[] =>
  [formatShare(edge.ms, total), formatCalls(edge)].filter(Boolean).map((text) => line(text, 9.5))

function wrap(model: Line, width: number, spell: Spell): Line[] {
  const lines: string[] = []
  for (const word of model.text.match(/\S{1,16}\s*/gu) ?? []) {
    const longer = `${lines.at(-1)}${word}`
    const continues = lines.length > 0 && textWidth({ ...model, text: spell(longer) }) <= width
    if (continues) lines[lines.length - 1] = longer
    else lines.push(word)
  }
  return lines.map((text) => ({ ...model, text: text.trimEnd() }))
}

export function headLines(profile: Profile, extraNotes: string[], width: number, spell: Spell): Line[] {
  return [
    line(clip(profile.title, 200), 16, true),
    line(summaryOf(profile), 11),
    line(profile.outcome ?? '', 11, true, ALARM),
    ...[...profile.notes, ...extraNotes, KEY].map((note) => line(note, 9, false, MUTED)),
  ].flatMap((each) => wrap(each, width, spell))
}
