import { cutText } from '../sql/cut'

const MAX_LENGTH = 2000

/** One line for whatever was thrown. It never throws itself. */
export function errorText(thrown: unknown): string {
  try {
    const { message, code } = Object(thrown)
    // A refused connection to a name with two addresses is an AggregateError with no message.
    return cutText(String(message || code || thrown), MAX_LENGTH)
  } catch {
    return 'unreadable error'
  }
}
