/** For each kind of inline element, the directives that can govern it, the one that wins first. */
const GOVERNING = [
  ['script-src-elem', 'script-src', 'default-src'],
  ['style-src-elem', 'style-src', 'default-src'],
]

function allowIn(policy: string, nonce: string): string {
  const directives = policy
    .split(';')
    .map((directive) => directive.trim().split(/\s+/))
    .filter(([name]) => name)
  for (const names of GOVERNING) {
    const found = names.map((name) => directives.find(([own]) => own?.toLowerCase() === name)).find(Boolean)
    if (!found) continue
    const sources = found.join(' ')
    // Beside a nonce browsers ignore 'unsafe-inline', which the app's own elements may rely on.
    if (/'unsafe-inline'/i.test(sources) && !/'(nonce-|sha\d+-|strict-dynamic)/i.test(sources)) continue
    const kept = found.filter((source) => source.toLowerCase() !== "'none'" && source !== `'nonce-${nonce}'`)
    found.splice(0, found.length, ...kept, `'nonce-${nonce}'`)
  }
  return directives.map((directive) => directive.join(' ')).join('; ')
}

/** A Content-Security-Policy header that allows what it did, and scripts and styles that carry `nonce`. */
export const allowNonce = (header: string, nonce: string): string =>
  header
    .split(',')
    .map((policy) => allowIn(policy, nonce))
    .join(', ')
