/** In points, from the top left corner. */
export type Point = [x: number, y: number]

/** Colours are `#rrggbb`. */
export type Shape =
  | { kind: 'box'; at: Point; width: number; height: number; fill: string; stroke: string; tooltip: string }
  /** A start, then three points for each Bézier segment. */
  | { kind: 'curve'; points: Point[]; width: number; color: string; dashed: boolean }
  | { kind: 'polygon'; points: Point[]; color: string }
  /** `at` is the left end of the baseline. */
  | ({ kind: 'text'; at: Point } & Line)

export interface Line {
  /** It holds no control character. */
  text: string
  size: number
  bold: boolean
  color: string
}

/** What the SVG and the PDF both show. */
export interface Drawing {
  title: string
  width: number
  height: number
  shapes: Shape[]
}

/** One function for each kind of shape. */
export type Painters = { [Kind in Shape['kind']]: (shape: Extract<Shape, { kind: Kind }>) => string }

export const paint = ({ shapes }: Drawing, painters: Painters): string =>
  shapes.map((shape) => painters[shape.kind](shape as never)).join('\n')

export const short = (...numbers: number[]): string =>
  numbers.map((each) => Number(each.toFixed(2))).join(' ')

/** Outside the fonts that every PDF reader has. Embedding one that covers the rest would weigh megabytes. */
const NOT_LATIN = /[^ -~\xa1-\xac\xae-\xff‘’“”…]/gu

/** As JavaScript would spell it, which is valid in a function's name too. */
export const spellInLatin = (text: string): string =>
  text.replace(NOT_LATIN, (character) => {
    const hex = (character.codePointAt(0) as number).toString(16)
    return hex.length > 4 ? `\\u{${hex}}` : `\\u${hex.padStart(4, '0')}`
  })

const EM_WIDTHS: [RegExp, number][] = [
  [/[ !,./:;I[\\\]fijlt'|’]/, 0.29],
  [/[()r*-]/, 0.37],
  [/[mwMW%@]/, 0.9],
  [/[A-Z&]/, 0.72],
  [/[ -~]/, 0.57],
]

/** A little more than the width in Helvetica or Arial. Text is set from the left, so no more is needed. */
export function textWidth({ text, size, bold }: Omit<Line, 'color'>): number {
  const ems = [...text].map((character) => EM_WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 1)
  return ems.reduce((sum, em) => sum + em, 0) * size * (bold ? 1.1 : 1.02)
}
