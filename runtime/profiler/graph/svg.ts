import { escapeHtml } from '../../render/escape'
import { type Drawing, type Painters, paint, short } from './drawing'

// XML, unlike HTML, has no place for these two.
const escapeXml = (text: string): string =>
  escapeHtml(text).replace(/[\ufffe\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`)

const painters: Painters = {
  box: ({ at: [x, y], width, height, fill, stroke, tooltip }) =>
    `<rect x="${short(x)}" y="${short(y)}" width="${short(width)}" height="${short(height)}" rx="5" ` +
    `fill="${fill}" stroke="${stroke}"><title>${escapeXml(tooltip)}</title></rect>`,
  curve: ({ points, width, color, dashed }) =>
    `<path d="M${short(...points.slice(0, 1).flat())}C${short(...points.slice(1).flat())}" fill="none" ` +
    `stroke="${color}" stroke-width="${short(width)}"${dashed ? ' stroke-dasharray="6 3"' : ''}/>`,
  polygon: ({ points, color }) => `<polygon points="${short(...points.flat())}" fill="${color}"/>`,
  text: ({ at: [x, y], text, size, bold, color }) =>
    `<text x="${short(x)}" y="${short(y)}" font-size="${short(size)}" fill="${color}"` +
    `${bold ? ' font-weight="bold"' : ''}>${escapeXml(text)}</text>`,
}

export function renderSvg(drawing: Drawing): string {
  const [width, height] = [short(drawing.width), short(drawing.height)]
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}pt" height="${height}pt" viewBox="0 0 ${width} ${height}" ` +
      `font-family="Helvetica, Arial, 'Liberation Sans', sans-serif">`,
    `<title>${escapeXml(drawing.title)}</title>`,
    '<rect width="100%" height="100%" fill="#ffffff"/>',
    paint(drawing, painters),
    '</svg>\n',
  ].join('\n')
}
