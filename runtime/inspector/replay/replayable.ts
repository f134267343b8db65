import { MASK } from '../mask/secrets'
import type { BodyInfo, RequestRecord } from '../model'
import { boundaryOf } from '../record/multipart'

/** A recorded request as it can be sent again. */
export interface Replayable {
  method: string
  origin: string
  /** The path and query string. Like header values, it holds one character for each byte. */
  target: string
  headers: [string, string][]
  body: string | undefined
  /** How it differs from what the client sent. Each is one line of plain words. */
  notes: string[]
}

/** The client works these out again. */
const OF_THE_CONNECTION =
  /^(?::.*|content-length|transfer-encoding|connection|keep-alive|expect|content-encoding)$/

/** Notes become comments, and an interactive zsh does not even know comments: nothing in them may be syntax. */
const plain = (text: string): string => text.replace(/[^\w .,:/-]/g, '_').slice(0, 300)

const quoted = (text: string): string =>
  `"${text.replace(/["\\]/g, '\\$&').replace(/[\r\n]/g, encodeURIComponent)}"`

/** A file is sent empty. Its name is the client's word, so it must not pick a file on the developer's disk. */
function multipartBody(parts: NonNullable<BodyInfo['parts']>, boundary: string): string {
  const written = parts.map(({ name, value = '', filename, type }) => {
    const file = filename === undefined ? '' : `; filename=${quoted(filename)}`
    const typeLine = type ? `Content-Type: ${type}\r\n` : ''
    return `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}${file}\r\n${typeLine}\r\n${value}\r\n`
  })
  return `${written.join('')}--${boundary}--\r\n`
}

function bodyNotes({ kind, size, cut, note, parts = [] }: BodyInfo, body: string | undefined): string[] {
  const notes = parts
    .filter((part) => part.size)
    .map(
      (part) =>
        `The file in the field ${part.name} was not kept and is sent empty. It had ${part.size} bytes.`,
    )
  if (parts.some(({ value }) => kind === 'multipart' && value?.includes('\ufffd')))
    notes.push('Bytes that are not valid utf-8 are replaced.')
  if (kind === 'binary')
    notes.push(`The body was ${size} bytes of binary data, which were not kept. None is sent.`)
  else if (body === undefined && (size || cut)) notes.push('The body was not kept. None is sent.')
  else if (cut) notes.push('The body was cut. Only its start is sent.')
  return note ? [...notes, `About the body: ${note}`] : notes
}

export function replayable({ method, url, request }: RequestRecord): Replayable {
  const { bodyInfo } = request
  const pathStart = url.indexOf('/', 'https://'.length)
  const [origin, target] = [url.slice(0, pathStart), url.slice(pathStart)]
  const boundary = boundaryOf(String(request.headers['content-type']))
  const body =
    request.body ?? (bodyInfo.parts && boundary ? multipartBody(bodyInfo.parts, boundary) : undefined)
  // The stored text goes out as UTF-8, which the header must then say.
  const recoded = /^Decoded from|body parser/.test(bodyInfo.note ?? '')
  const headers = Object.entries(request.headers)
    .filter(
      ([name, value]) => !OF_THE_CONNECTION.test(name) && !(name === 'host' && origin.endsWith(`//${value}`)),
    )
    .flatMap(([name, values]) =>
      [values].flat().map((value): [string, string] => {
        return [
          name,
          recoded && name === 'content-type' ? value.replace(/(charset=)[^;]*/i, '$1utf-8') : value,
        ]
      }),
    )
  const places: [string, string][] = [
    ['the URL', target],
    ...headers.map(([name, value]): [string, string] => [`the ${name} header`, value]),
    ['the body', body ?? ''],
  ]
  const masked = places.filter(([, text]) => text.includes(MASK)).map(([place]) => place)
  const notes = bodyNotes(bodyInfo, body)
  if (masked.length)
    notes.unshift(`Masked, so put the real values in place of the asterisks: ${masked.join(', ')}.`)
  if (body && request.headers['content-encoding']) notes.push('The body was compressed, and is sent plain.')
  return { method, origin, target, headers, body, notes: notes.map(plain) }
}
