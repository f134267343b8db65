// One page of lines and text in the standard fonts needs little of PDF, and none of a library's megabytes.
import { deflateSync } from 'node:zlib'
import { type Drawing, type Painters, type Point, paint, short, spellInLatin } from './drawing'

const RADIUS = 5
const WIN_ANSI: Record<string, string> = { '‘': '\x91', '’': '\x92', '“': '\x93', '”': '\x94', '…': '\x85' }

const rgb = (color: string): string =>
  short(...[...Buffer.from(color.slice(1), 'hex')].map((byte) => byte / 255))

// Strings are written in hex, where no character of a name can end them.
function latinString(text: string): string {
  const encoded = [...text].map((character) => WIN_ANSI[character] ?? character).join('')
  return `<${Buffer.from(encoded, 'latin1').toString('hex')}>`
}

const unicodeString = (text: string): string =>
  `<feff${Buffer.from(text, 'utf16le').swap16().toString('hex')}>`

function roundedBox([left, top]: Point, width: number, height: number): string {
  const [right, bottom] = [left + width, top + height]
  const corners = [
    [right - RADIUS, top, right, top, right, top + RADIUS],
    [right, bottom - RADIUS, right, bottom, right - RADIUS, bottom],
    [left + RADIUS, bottom, left, bottom, left, bottom - RADIUS],
    [left, top + RADIUS, left, top, left + RADIUS, top],
  ].map((corner) => `${short(...corner.slice(0, 2))} l ${short(...corner.slice(2))} v`)
  return `${short(left + RADIUS, top)} m ${corners.join(' ')}`
}

const painters: Painters = {
  box: ({ at, width, height, fill, stroke }) =>
    `${rgb(fill)} rg ${rgb(stroke)} RG 1 w [] 0 d ${roundedBox(at, width, height)} b`,
  curve({ points, width, color, dashed }) {
    const path = points.map((point, index) => short(...point) + (index === 0 ? ' m' : index % 3 ? '' : ' c'))
    return `${rgb(color)} RG ${short(width)} w [${dashed ? '6 3' : ''}] 0 d ${path.join(' ')} S`
  },
  polygon: ({ points, color }) =>
    `${rgb(color)} rg ${points.map((point, index) => `${short(...point)} ${index ? 'l' : 'm'}`).join(' ')} f`,
  text({ at, text, size, bold, color }) {
    const spelled = spellInLatin(text)
    const shown = `${latinString(spelled)} Tj`
    // Searching and copying then meet the true name.
    const marked =
      spelled === text ? shown : `/Span << /ActualText ${unicodeString(text)} >> BDC ${shown} EMC`
    return `BT ${rgb(color)} rg /${bold ? 'Bold' : 'Plain'} ${short(size)} Tf 1 0 0 -1 ${short(...at)} Tm ${marked} ET`
  },
}

const font = (name: string): string =>
  `<< /Type /Font /Subtype /Type1 /BaseFont /${name} /Encoding /WinAnsiEncoding >>`

export function renderPdf(drawing: Drawing): Buffer {
  const { title, width, height } = drawing
  const content = deflateSync(`1 0 0 -1 0 ${short(height)} cm\n${paint(drawing, painters)}`).toString(
    'latin1',
  )
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    '<< /Type /Pages /Kids [3 0 R] /Count 1 >>',
    `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 ${short(width, height)}] /Contents 4 0 R ` +
      '/Resources << /Font << /Plain 5 0 R /Bold 6 0 R >> >> >>',
    `<< /Length ${content.length} /Filter /FlateDecode >>\nstream\n${content}\nendstream`,
    font('Helvetica'),
    font('Helvetica-Bold'),
    `<< /Title ${unicodeString(title)} /Producer (dumpdie) >>`,
  ]
  let file = '%PDF-1.5\n%\xe2\xe3\xcf\xd3\n'
  let index = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`
  for (const [number, object] of objects.entries()) {
    index += `${String(file.length).padStart(10, '0')} 00000 n \n`
    file += `${number + 1} 0 obj\n${object}\nendobj\n`
  }
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R /Info ${objects.length} 0 R >>`
  return Buffer.from(`${file}${index}${trailer}\nstartxref\n${file.length}\n%%EOF\n`, 'latin1')
}
