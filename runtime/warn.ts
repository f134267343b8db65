import { shared } from './shared'

const warned = shared('warned', () => new Set<string>())
const MAX_WARNINGS = 200

/** Reports a failure of ours on stderr, once a topic. It stands wherever a throw would reach the user's code. */
export function warn(topic: string, cause?: unknown): void {
  if (warned.has(topic) || warned.size >= MAX_WARNINGS) return
  warned.add(topic)
  try {
    const detail = cause === undefined ? '' : `: ${(cause as Error | null)?.message ?? String(cause)}`
    // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what must not reach the terminal
    process.stderr.write(`${`dumpdie: ${topic}${detail}`.replace(/[\0-\x09\x0b-\x1f\x7f-\x9f]/g, ' ')}\n`)
  } catch {
    // stderr is closed: there is nowhere left to report to.
  }
}
