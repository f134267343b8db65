import type { RequestRecord } from './model'
import { replayable } from './replay/replayable'
import { isSafeToShow, printf, quote, word } from './replay/shell'

/** Linux takes at most 128 KiB in one argument; the shell's own `printf` has no such limit. */
const MAX_ARGUMENT = 100_000

const wireWord = (text: string): string => word(Buffer.from(text, 'latin1'))

/** A command for a POSIX shell that sends the request again. Comments after it say what cannot be the same. */
export function curlCommand(record: RequestRecord): string {
  const { method, origin, target, headers, body, notes } = replayable(record)
  const has = (name: string): boolean => headers.some(([own]) => own === name)
  const first = ['curl']
  if (method === 'HEAD' && body === undefined) first.push('--head')
  else if (method !== 'GET' || body !== undefined)
    first.push('-X', /^[A-Z]+$/.test(method) ? method : wireWord(method))
  if (/[[\]{}]/.test(origin + target)) first.push('--globoff')
  if (target.includes('/.')) first.push('--path-as-is')
  if (has('accept-encoding')) first.push('--compressed')
  // curl would drop a fragment or a bare `?`, and percent-encode other bytes.
  if (/[^!-~]|#|\?$/.test(target)) first.push(quote(origin), '--request-target', wireWord(target))
  else first.push(quote(origin + target))
  const curlsOwn = ['accept', 'user-agent', ...(body === undefined ? [] : ['content-type'])]
  const lines = [
    first.join(' '),
    // To curl, `name;` is an empty header, and `name:` is none.
    ...headers.map(([name, value]) => `-H ${wireWord(value ? `${name}: ${value}` : `${name};`)}`),
    ...curlsOwn.filter((name) => !has(name)).map((name) => `-H '${name}:'`),
  ]
  const piped = body !== undefined && (!isSafeToShow(body) || Buffer.byteLength(body) > MAX_ARGUMENT)
  if (body !== undefined) lines.push(piped ? '--data-binary @-' : `--data-raw ${quote(body)}`)
  const command = (piped ? `${printf(Buffer.from(body))} |\n` : '') + lines.join(' \\\n  ')
  return [command, ...notes.map((note) => `# ${note}`)].join('\n')
}

/** A JavaScript literal in which nothing is hidden from the eye. */
const literal = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (found) => `\\u{${found.codePointAt(0)?.toString(16)}}`,
  )

/**
 * An ES module for `node --test` that sends the request again and expects the recorded status. It uses
 * `node:http`, since `fetch` adds headers of its own and refuses others.
 */
export function testSnippet(record: RequestRecord): string {
  const { method, origin, target, headers, body, notes } = replayable(record)
  const names = [...new Set(headers.map(([name]) => name))]
  const headerLines = names.map((name) => {
    const values = headers.filter(([own]) => own === name).map(([, value]) => value)
    return `      ${literal(name)}: ${literal(values.length > 1 ? values : values[0])},`
  })
  const hasBody = body !== undefined
  return [
    '// Save as replay.test.mjs and run: node --test replay.test.mjs',
    ...notes.map((note) => `// ${note}`),
    "import assert from 'node:assert/strict'",
    "import { once } from 'node:events'",
    `import { request } from 'node:${origin.startsWith('https:') ? 'https' : 'http'}'`,
    "import { test } from 'node:test'",
    '',
    `test(${literal(`${method} ${record.path}`)}, async () => {`,
    ...(hasBody ? [`  const body = Buffer.from(${literal(body)})`] : []),
    `  const outgoing = request(${literal(origin)}, {`,
    `    method: ${literal(method)},`,
    `    path: ${literal(target)},`,
    '    headers: {',
    ...headerLines,
    ...(hasBody ? ['      "content-length": body.length,'] : []),
    '    },',
    '  })',
    `  const [response] = await once(outgoing.end(${hasBody ? 'body' : ''}), 'response')`,
    '  response.destroy()',
    record.status === null
      ? '  assert.ok(response.statusCode < 500)'
      : `  assert.equal(response.statusCode, ${Number(record.status)})`,
    '})',
    '',
  ].join('\n')
}
