import { isUtf8 } from 'node:buffer'

/** What a terminal would act on or hide when the command is shown or pasted. */
const UNSAFE = /(?!\n)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\', '%': '%%' }

const octal = (bytes: Buffer): string =>
  Array.from(bytes, (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')

export const isSafeToShow = (text: string): boolean => !UNSAFE.test(text)

/** One word for a POSIX shell. */
export const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`

/** A command that writes exactly these bytes. A leading dash is escaped, or it would be an option. */
export function printf(bytes: Buffer): string {
  const [encoding, special] = isUtf8(bytes)
    ? (['utf8', /^-|[\\%\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu] as const)
    : (['latin1', /^-|[\\%]|[^ -~]/g] as const)
  const format = bytes
    .toString(encoding)
    .replace(special, (found) => NAMED[found] ?? octal(Buffer.from(found, encoding)))
  return `printf ${quote(format)}`
}

/** One word that holds exactly these bytes, which must not end in a line break or hold NUL. */
export function word(bytes: Buffer): string {
  const text = bytes.toString()
  return isUtf8(bytes) && isSafeToShow(text) ? quote(text) : `"$(${printf(bytes)})"`
}
