/** The words that make a key look secret, unless an option gives others. */
export const defaultSensitiveKeys: string[] = [
  ...['password', 'passwd', 'pwd', 'pass', 'passphrase', 'passcode', 'secret', 'credential', 'username'],
  ...['token', 'jwt', 'bearer', 'otp', 'csrf', 'xsrf', 'key', 'api', 'signature', 'sig'],
  ...['authorization', 'auth', 'cookie', 'session id', 'sid', 'cvv', 'cvc', 'card number', 'ssn'],
]

// Words that people write against a secret word with no break: `accesstoken`, `PGPASSWORD`, `passwordhash`.
const GLUED_BEFORE =
  'access|refresh|id|auth|api|app|client|user|admin|root|master|private|secret|session|signing|encryption|' +
  'license|ssh|db|pg|php|new|old|current|confirm|reset|set|csrf|middleware|x'
const GLUED_AFTER = 'hash|digest|id|key|token|confirm|confirmation|value'
const MAX_CACHED_KEYS = 2000
const MAX_CACHED_LENGTH = 100
const MAX_WORD_LENGTH = 64

/** A copy to keep. A slice would keep alive the whole text that it was cut from. */
const detached = (text: string): string => text.split('').join('')

const wordsOf = (key: string): string[] =>
  key
    .replace(
      /(\p{Ll})(?=\p{Lu})|(\p{Lu})(?=\p{Lu}\p{Ll})(?!\p{Lu}s(?!\p{Ll}))|(\p{L})(?=\p{N})|(\p{N})(?=\p{L})/gu,
      '$& ',
    )
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? []

/**
 * A test for keys that hold one of `words` as a word, in any case style, singular or plural: `x-api-key`,
 * `accessToken` and `APIKEY` hold `key` or `token`; `monkey` and `keyboard` do not.
 */
export function secretKeyMatcher(words: string[]): (key: string) => boolean {
  const wanted = words.map((word) => wordsOf(word).join('')).filter(Boolean)
  if (!wanted.length) return () => false
  const any = wanted.join('|')
  const secretWord = new RegExp(`^(?:${GLUED_BEFORE}|${any}){0,3}(?:${any})(?:s|(?<=s)es|${GLUED_AFTER})?$`)
  const longest = Math.max(MAX_WORD_LENGTH, ...wanted.map(({ length }) => length + 2))
  const span = Math.max(...words.map((word) => wordsOf(word).length), 2)
  const isSecret = (word: string): boolean => word.length <= longest && secretWord.test(word)

  function holdsSecret(key: string): boolean {
    const parts = wordsOf(key)
    for (let first = 0; first < parts.length; first++) {
      let joined = ''
      for (const part of parts.slice(first, first + span)) {
        joined += part
        if (isSecret(joined)) return true
      }
    }
    // `pAsSwOrD` falls apart at every letter.
    return parts.length > span && isSecret(parts.join(''))
  }

  const known = new Map<string, boolean>()
  return (key) => {
    let secret = known.get(key)
    if (secret !== undefined) return secret
    secret = holdsSecret(key)
    if (key.length <= MAX_CACHED_LENGTH) {
      if (known.size >= MAX_CACHED_KEYS) known.clear()
      known.set(detached(key), secret)
    }
    return secret
  }
}
