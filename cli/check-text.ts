import { isUtf8 } from 'node:buffer'

/** A file's text, byte-order mark included, and the way back to the very same bytes. */
export interface DecodedText {
  text: string
  encode(text: string): Buffer
}

export function decodeText(bytes: Buffer): DecodedText {
  const mark = bytes.toString('hex', 0, 2)
  if ((mark === 'fffe' || mark === 'feff') && bytes.length % 2 === 0) {
    const ordered = (buffer: Buffer): Buffer => (mark === 'feff' ? Buffer.from(buffer).swap16() : buffer)
    return {
      text: ordered(bytes).toString('utf16le'),
      encode: (text) => ordered(Buffer.from(text, 'utf16le')),
    }
  }
  // Latin-1 gives every byte a character of its own, so text in any code page comes back as it was.
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1'
  return { text: bytes.toString(encoding), encode: (text) => Buffer.from(text, encoding) }
}
