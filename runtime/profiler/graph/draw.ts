import { terminalText } from '../../render/terminal-text'
import { placeOf } from '../functions'
import type { Profile } from '../model'
import { totalMs } from '../stats'
import { callGraph, type Edge } from './call-graph'
import { type Drawing, type Line, type Point, type Shape, textWidth } from './drawing'
import { edgeLabel, functionLabel, headLines, type Spell, topLabel } from './labels'
import { type Layout, layOut, type Size } from './layout'

const MARGIN = 28
const PADDING = 9
const LEADING = 1.3
const MIN_WIDTH = 540
const SPELLED =
  'This PDF has Latin fonts only, so other characters are spelled as \\uXXXX. The SVG shows them.'

// From no time to all of it.
const FILLS = ['#f3f5f4', '#fdf1c9', '#fbd596', '#f8b184', '#f4917f']
const STROKES = ['#8b999b', '#b3963a', '#c27a1c', '#c2531f', '#b3281c']

function heat(scale: string[], share: number): string {
  const at = Math.sqrt(Math.min(1, share)) * (scale.length - 1)
  const [from, to] = [scale[Math.floor(at)], scale[Math.ceil(at)]] as [string, string]
  const channels = [1, 3, 5].map((start) => {
    const [a, b] = [from, to].map((color) => Number.parseInt(color.slice(start, start + 2), 16)) as Point
    return Math.round(a + (b - a) * (at % 1))
  })
  return `#${Buffer.from(channels).toString('hex')}`
}

const heightOf = (lines: Line[]): number => lines.reduce((sum, { size }) => sum + size * LEADING, 0)

function textShapes(lines: Line[], [x, y]: Point): Shape[] {
  return lines.map((line, index) => {
    const baseline = y + heightOf(lines.slice(0, index)) + line.size
    return { kind: 'text', at: [x, baseline], ...line }
  })
}

function arrow(
  { points, tip }: Omit<Layout['links'][number], 'label'>,
  { indirect }: Edge,
  share: number,
): Shape[] {
  const [color, width] = [heat(STROKES, share), 0.8 + 3.5 * share]
  const [x, y] = points.at(-1) as Point
  const spread = (3 + width * 0.6) / (Math.hypot(tip[0] - x, tip[1] - y) || 1)
  const [dx, dy] = [(tip[1] - y) * spread, (x - tip[0]) * spread]
  return [
    { kind: 'curve', points, width, color, dashed: indirect },
    { kind: 'polygon', points: [tip, [x + dx, y + dy], [x - dx, y - dy]], color },
  ]
}

/** The call graph, laid out with room for each text as `spell` will write it. */
export async function drawCallGraph(profile: Profile, spell: Spell = (text) => text): Promise<Drawing> {
  const total = totalMs(profile)
  const { functions, edges } = callGraph(profile)
  const sizeOf = (lines: Line[], padding: number): Size => ({
    width: Math.max(...lines.map((line) => textWidth({ ...line, text: spell(line.text) }))) + 2 * padding,
    height: heightOf(lines) + 2 * padding,
  })
  const boxes = [
    { lines: topLabel(profile, total), share: 0, tooltip: profile.title },
    ...functions.map((fn) => ({
      lines: functionLabel(fn, total),
      share: fn.cumulativeMs / total,
      tooltip: `${fn.name} ${placeOf(fn)}`,
    })),
  ].map((box) => ({ ...box, ...sizeOf(box.lines, PADDING) }))
  // The top is no function, and so comes out as the first box.
  const boxOf = (fn: number): number => functions.findIndex(({ index }) => index === fn) + 1
  const links = edges.map((edge) => {
    const lines = edgeLabel(edge, total)
    return {
      edge,
      lines,
      from: boxOf(edge.from),
      to: boxOf(edge.to),
      weight: edge.ms / total,
      label: sizeOf(lines, 6),
    }
  })
  const layout = await layOut(boxes, links)

  const width = Math.max(layout.width, MIN_WIDTH)
  const spelled = boxes.some(({ lines }) => lines.some(({ text }) => spell(text) !== text))
  const head = headLines(profile, spelled ? [SPELLED] : [], Math.min(width, 760), spell)
  const [left, top] = [MARGIN + (width - layout.width) / 2, MARGIN + heightOf(head) + 20]
  const moved = ([x, y]: Point): Point => [left + x, top + y]
  const corner = ([x, y]: Point, size: Size, inset = 0): Point =>
    moved([x - size.width / 2 + inset, y - size.height / 2 + inset])

  const shapes = [
    ...textShapes(head, [MARGIN, MARGIN]),
    ...links.flatMap(({ edge, lines, weight, label: size }, index) => {
      const { points, tip, label } = layout.links[index] as Layout['links'][number]
      const curve = arrow({ points: points.map(moved), tip: moved(tip) }, edge, weight)
      return [...curve, ...textShapes(lines, corner(label, size, 6))]
    }),
    ...boxes.flatMap(({ lines, share, tooltip, ...size }, index): Shape[] => {
      const centre = layout.boxes[index] as Point
      const colors = { fill: heat(FILLS, share), stroke: heat(STROKES, share) }
      const box = { at: corner(centre, size), ...size, ...colors, tooltip: terminalText(tooltip) }
      return [{ kind: 'box', ...box }, ...textShapes(lines, corner(centre, size, PADDING))]
    }),
  ]
  const title = terminalText(`Call graph of ${profile.title}`)
  return { title, width: width + 2 * MARGIN, height: top + layout.height + MARGIN, shapes }
}
