import { isUtf8 } from 'node:buffer'
import { types } from 'node:util'
import { membersOf } from '../members'
import { namedKeys } from '../properties'
import { builtInGet } from '../reflect'
import { type Caster, listBy, type View } from '../view'

const PREVIEW_BYTES = 48

function bytesOf(view: ArrayBufferView): Uint8Array {
  const prototype = types.isDataView(view) ? DataView.prototype : Uint8Array.prototype
  const [buffer, offset, length] = ['buffer', 'byteOffset', 'byteLength'].map((key) =>
    builtInGet(prototype, key, view),
  )
  return new Uint8Array(buffer as ArrayBuffer, offset as number, length as number)
}

/** The first bytes: as text where they are text, otherwise in hexadecimal. */
function preview(bytes: Uint8Array): string | undefined {
  if (!bytes.length) return undefined
  let end = Math.min(bytes.length, PREVIEW_BYTES)
  while (end > PREVIEW_BYTES - 3 && ((bytes[end] ?? 0) & 0xc0) === 0x80) end--
  const start = Buffer.from(bytes.slice(0, end))
  const isText = isUtf8(start) && !/[^\P{Cc}\t\r\n]/u.test(start.toString())
  const shown = isText ? JSON.stringify(start.toString()) : start.toString('hex').replace(/..(?!$)/g, '$& ')
  return end < bytes.length ? `${shown}…` : shown
}

const numbers = (items: ArrayLike<unknown>, length: number): View => ({
  kind: 'array',
  size: length,
  items: listBy(length, (index) => ({ key: index, value: items[index] })),
})

export const castBinary: Caster = (subject) => {
  const { value } = subject
  if (types.isTypedArray(value)) {
    const length = builtInGet(Uint8Array.prototype, 'length', value) as number
    const summary =
      length && subject.shape.classNames.includes('Buffer') ? preview(bytesOf(value)) : undefined
    return { ...numbers(value, length), summary, ...membersOf(subject, namedKeys(value, length)) }
  }
  if (!types.isDataView(value) && !types.isAnyArrayBuffer(value)) return undefined
  try {
    const bytes = types.isDataView(value) ? bytesOf(value) : new Uint8Array(value)
    return {
      ...numbers(bytes, bytes.length),
      summary: preview(bytes),
      ...membersOf(subject, Reflect.ownKeys(value)),
    }
  } catch {
    return { kind: 'value', summary: 'detached' }
  }
}
