import type { ServerResponse } from 'node:http'

const HEADERS = ['content-security-policy', 'content-security-policy-report-only']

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

/** The first nonce that the response's policies name. */
export const nonceOf = (res: ServerResponse): string | undefined =>
  /'nonce-([\w+/=-]+)'/.exec(HEADERS.map((name) => res.getHeader(name)).join())?.[1]

/** Makes the response's policies allow `nonce`. False where it has none. */
export function addNonce(res: ServerResponse, nonce: string): boolean {
  const names = HEADERS.filter((name) => res.hasHeader(name))
  for (const name of names) res.setHeader(name, allowNonce(String(res.getHeader(name)), nonce))
  return names.length > 0
}
