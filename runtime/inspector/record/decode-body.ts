import { isUtf8 } from 'node:buffer'
import type { BodyInfo, Message } from '../model'
import { type CapturedBody, keptBytes } from './captured-body'

export type DecodedBody = Omit<Message, 'headers'>

interface ContentType {
  /** Undefined where the header does not say, and the bytes must. */
  kind: BodyInfo['kind'] | undefined
  charset: string | undefined
}

const KINDS: [RegExp, BodyInfo['kind']][] = [
  [/^[^;]*(?:json|csp-report)/i, 'json'],
  [/^application\/x-www-form-urlencoded/i, 'form'],
  [/^text\/|^[^;]*(?:[/+]xml|javascript|graphql|yaml)/i, 'text'],
  [/^(?:image|audio|video|font)\/|^application\/(?:pdf|zip|gzip|wasm|grpc)/i, 'binary'],
]
const BOMS: [string, string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
]
const MAX_CACHED_TYPES = 200
// biome-ignore lint/suspicious/noControlCharactersInRegex: they tell binary data from text
const CONTROL = /[\0-\x08\x0e-\x1a]/
const knownTypes = new Map<string, ContentType>()

function parseType(header: string): ContentType {
  let type = knownTypes.get(header)
  if (!type) {
    const charset = /charset="?([\w:.-]{1,40})/i.exec(header)?.[1]?.toLowerCase()
    type = {
      kind: KINDS.find(([pattern]) => pattern.test(header))?.[1],
      charset: charset === 'utf-8' || charset === 'utf8' ? undefined : charset,
    }
    if (knownTypes.size >= MAX_CACHED_TYPES) knownTypes.clear()
    knownTypes.set(header, type)
  }
  return type
}

function bomCharset(bytes: Buffer): string | undefined {
  if ((bytes[0] as number) < 0xef) return undefined
  const start = bytes.toString('hex', 0, 3)
  return BOMS.find(([mark]) => start.startsWith(mark))?.[1]
}

function decoderFor(charset: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(charset)
  } catch {
    return new TextDecoder()
  }
}

/** Gives the text, and in `info.note` how it differs from the bytes. */
function decodeText(bytes: Buffer, declared: string | undefined, info: BodyInfo): string {
  const bom = bomCharset(bytes)
  if (!bom && !declared && isUtf8(bytes)) return bytes.toString()
  const decoder = decoderFor(bom ?? declared ?? 'utf-8')
  // As a stream, it holds back a character that the cut has split.
  const text = decoder.decode(bytes, { stream: true }) + (info.cut ? '' : decoder.decode())
  if (text.includes('\ufffd')) info.note ??= `Bytes that are not valid ${decoder.encoding} are replaced.`
  else if (bom) info.note ??= `Decoded from ${bom} with a byte order mark.`
  else if (declared && !bytes.equals(Buffer.from(text))) info.note ??= `Decoded from ${declared}.`
  return text
}

/** What a captured body holds, not yet masked. */
export function decodeBody(captured: CapturedBody): DecodedBody {
  const { size, multipart, fields, note, encoding } = captured
  const info: BodyInfo = { kind: 'empty', size }
  if (captured.cut || (size && multipart?.isCut())) info.cut = true
  if (note) info.note = note
  const without = (more: Partial<BodyInfo>): DecodedBody => ({ body: null, bodyInfo: { ...info, ...more } })
  if (!size) return { body: null, bodyInfo: info }
  if (multipart || fields) return without({ kind: 'multipart', parts: multipart?.parts ?? fields })
  if (!captured.length && captured.text === undefined)
    return without({ kind: 'withheld', note: note ?? 'The limit keeps none of it.' })
  if (encoding) return without({ kind: 'binary', note: `It could not be decoded as ${encoding}.` })

  const { kind, charset } = parseType(captured.type)
  // Fields that cannot be told apart cannot be masked.
  if (kind === 'binary' || (!kind && /^multipart/i.test(captured.type))) return without({ kind: 'binary' })
  const isReady = captured.text !== undefined && captured.text[0] !== '\ufeff'
  const body = isReady ? (captured.text as string) : decodeText(keptBytes(captured), charset, info)
  if (!kind && (CONTROL.test(body) || body.includes('\ufffd'))) return without({ kind: 'binary', note })
  info.kind = kind ?? 'text'
  return { body, bodyInfo: info }
}
