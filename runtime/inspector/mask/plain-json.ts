// The quick way out of masking, which most JSON takes. It reads bytes, at half the cost of a string's characters,
// and makes no string for a key that it has met.
import type { Secrets } from './secrets'

type KeyTest = Secrets['isSecretKey']

const [SPACE, QUOTE, COLON] = [32, 34, 58]
const SLOTS = 1024
const MAX_KEPT_LENGTH = 100
const SCRATCH_BYTES = 1 << 18
const bytesMatching = (pattern: RegExp): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))))
const NOTABLE = bytesMatching(/[":=<\\]/)
const WORD_OR_QUOTE = bytesMatching(/["\w]/)
const DIGIT = bytesMatching(/\d/)

/** For each test, some keys that have passed it, by a hash of their bytes. */
const passedKeys = new WeakMap<KeyTest, Uint8Array[]>()
let scratch: Buffer | undefined

function passedBy(isSecretKey: KeyTest): Uint8Array[] {
  if (!passedKeys.has(isSecretKey)) passedKeys.set(isSecretKey, new Array(SLOTS).fill(new Uint8Array()))
  return passedKeys.get(isSecretKey) as Uint8Array[]
}

function isPlainKey(
  bytes: Buffer,
  start: number,
  end: number,
  passed: Uint8Array[],
  isSecretKey: KeyTest,
): boolean {
  const length = end - start
  if (length === 0) return true
  const slot = ((bytes[start] as number) * 97 + (bytes[end - 1] as number) * 13 + length) % SLOTS
  const known = passed[slot] as Uint8Array
  let same = 0
  if (known.length === length) while (same < length && known[same] === bytes[start + same]) same++
  if (same === length) return true
  if (isSecretKey(bytes.toString('utf8', start, end))) return false
  if (length <= MAX_KEPT_LENGTH) passed[slot] = new Uint8Array(bytes.subarray(start, end))
  return true
}

/** No key is secret, and nothing else could be: no pair, tag or escape in a string, and no key without its colon. */
export function isPlainJson(text: string, isSecretKey: KeyTest): boolean {
  scratch ??= Buffer.allocUnsafeSlow(SCRATCH_BYTES)
  const bytes = text.length * 3 < SCRATCH_BYTES ? scratch : Buffer.allocUnsafe(Buffer.byteLength(text) + 1)
  const length = bytes.write(text)
  bytes[length] = 0
  const passed = passedBy(isSecretKey)
  let start = 0
  for (let index = 0; index < length; index++) {
    const byte = bytes[index] as number
    if (NOTABLE[byte] === 0) continue
    if (byte === QUOTE) {
      let next = index + 1
      if (bytes[next] === COLON) {
        if (!isPlainKey(bytes, start, index++, passed, isSecretKey)) return false
      } else if (bytes[next] === SPACE) {
        while (bytes[next] === SPACE) next++
        if (WORD_OR_QUOTE[bytes[next] as number]) return false
      }
      start = index + 1
    } else {
      const isTime = byte === COLON && DIGIT[bytes[index - 1] as number] && DIGIT[bytes[index - 2] as number]
      if (!isTime) return false
    }
  }
  return true
}
