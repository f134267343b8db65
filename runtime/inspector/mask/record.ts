import { secretKeyMatcher } from '../../dump/secret-keys'
import type { RequestRecord } from '../model'
import type { RecordSettings } from '../options'
import { addValue } from '../record/headers'
import { pathOf } from '../record/target'
import { maskBody, scrubBody } from './body'
import { maskDump, scrubDump } from './dumps'
import { maskAuthorization, maskHeaders, scrubHeaders } from './headers'
import { dropParams, learnParsed, maskQuery } from './queries'
import { MASK, type Scrub, type Scrubbers, type Secrets, scrubbers } from './secrets'
import { maskText } from './text'
import { maskRouteParams, maskUrl } from './url'

export type Masking = Pick<RecordSettings, 'sensitiveKeys' | 'sqlParams'> & { token: string | undefined }

/** `JSON.parse` quotes the text around a fault, which may be a part of a secret with no key in sight. */
const QUOTED_JSON = /(Unexpected token .{1,14}?, ).{1,400}?( is not valid JSON)/gs

function changeErrors(record: RequestRecord, change: Scrub): void {
  const { error, blocks, outgoing, queries } = record
  if (error) {
    // The frames stay as they are: they hold only names and places.
    const pieces = error.stack
      .split(/(\n {4}at .*)/)
      .map((piece, index) => (index % 2 ? piece : change(piece)))
    record.error = { ...error, message: change(error.message), stack: pieces.join('') }
  }
  for (const spans of [blocks, outgoing, queries]) for (const span of spans) span.error &&= change(span.error)
}

function changeTarget(record: RequestRecord, change: Scrub): void {
  const start = record.url.indexOf('/', 'https://'.length)
  const before = record.url.slice(start)
  const target = change(before)
  if (target === before) return
  record.url = record.url.slice(0, start) + target
  record.path = pathOf(target)
  if (record.profile) record.profile = { ...record.profile, title: `${record.method} ${record.path}` }
}

function maskByKeys(record: RequestRecord, secrets: Secrets): void {
  const { request, response, route, path } = record
  maskHeaders(request.headers, secrets)
  maskHeaders(response.headers, secrets)
  if (route?.includes(':')) {
    changeTarget(record, (target) => maskRouteParams(path, route, secrets) + target.slice(path.length))
  }
  changeTarget(record, (target) => maskUrl(target, secrets))
  maskBody(request, secrets)
  maskBody(response, secrets)
  for (const call of record.outgoing) {
    call.url = maskUrl(call.url, secrets)
    maskHeaders(call.requestHeaders, secrets)
    maskHeaders(call.responseHeaders, secrets)
    // Node turns a URL's credentials into this header.
    maskAuthorization(call.requestHeaders, secrets, (part) => part.startsWith('Basic '))
  }
  record.dumps = record.dumps.map((dump) => maskDump(dump, secrets))
  changeErrors(record, (text) => maskText(text, secrets))
}

function maskByValues(record: RequestRecord, secrets: Secrets, { distinctive, words }: Scrubbers): void {
  const { request, response } = record
  changeTarget(record, distinctive)
  for (const message of [request, response]) {
    scrubHeaders(message.headers, distinctive)
    scrubBody(message, distinctive)
  }
  for (const call of record.outgoing) {
    call.url = distinctive(call.url)
    scrubHeaders(call.requestHeaders, distinctive)
    scrubHeaders(call.responseHeaders, distinctive)
  }
  for (const block of record.blocks) block.name = distinctive(block.name)
  record.dumps = record.dumps.map((dump) => scrubDump(dump, distinctive, secrets))
  const unquote: Scrub = (text) => text.replace(QUOTED_JSON, `$1${MASK}$2`)
  changeErrors(record, (text) => words(unquote(text)))
  if (response.body && (record.status ?? 0) >= 400) response.body = unquote(response.body)
}

/** Fields are read from the masked text, so the two cannot differ. */
function readFields(record: RequestRecord): void {
  const mark = record.url.indexOf('?')
  if (mark >= 0) {
    for (const [name, value] of new URLSearchParams(record.url.slice(mark)))
      addValue(record.query, name, value)
  }
  for (const { body, bodyInfo } of [record.request, record.response]) {
    if (bodyInfo.kind !== 'form' || !body) continue
    bodyInfo.parts = Array.from(new URLSearchParams(body), ([name, value]) => ({ name, value }))
  }
}

/**
 * Gives the function that masks a record, in place. `input` is more data that the request brought, which is not
 * stored and whose secrets are masked where they turn up.
 */
export function recordMasker({
  sensitiveKeys,
  sqlParams,
  token,
}: Masking): (record: RequestRecord, input?: unknown) => RequestRecord {
  const isSecretKey = secretKeyMatcher(sensitiveKeys)
  return (record, input) => {
    const secrets: Secrets = { isSecretKey, values: new Set(token ? [token] : undefined) }
    maskByKeys(record, secrets)
    if (token) maskAuthorization(record.request.headers, secrets, (part) => part === token)
    if (input) learnParsed(input, secrets)
    for (const query of record.queries) {
      learnParsed(query.params, secrets)
      if (!sqlParams) dropParams(query)
    }
    if (secrets.values.size) {
      const scrub = scrubbers(secrets, token)
      maskByValues(record, secrets, scrub)
      for (const query of record.queries) maskQuery(query, secrets, scrub)
    }
    readFields(record)
    return record
  }
}
