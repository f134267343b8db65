import { unescape as decode, parse } from 'node:querystring'
import { foldedView } from '../members'
import { asText, builtInGet, chainOf, dataAt, isObject, lookUp, own, sourceOf, symbolNamed } from '../reflect'
import { type Caster, type Field, fieldsOf, listOf, type Reading, type Subject, type View } from '../view'

// What Node, the frameworks and common middleware keep on these objects. Any other name is the app's.
const FRAMEWORK_KEYS = new Set(
  `aborted additionalHeaders allowHalfOpen app baseUrl chunkedEncoding client complete connection destroyed
  finished flush httpVersion httpVersionMajor httpVersionMinor joinDuplicateHeaders length log
  maxRequestsOnConnectionReached next originalUrl outputData outputSize raw rawHeaders rawTrailers req
  request res route secret sendDate sessionStore shouldKeepAlive socket statusCode statusMessage
  strictContentLength trailers upgrade useChunkedEncodingByDefault writable`.split(/\s+/),
)
const NODE_MODULES: Record<string, string> = {
  IncomingMessage: 'node:http',
  OutgoingMessage: 'node:http',
  Http2ServerRequest: 'node:http2',
  Http2ServerResponse: 'node:http2',
  Socket: 'node:net',
}

/** The prototype of Node's own class among those of `value`. */
function nodePrototype(value: object): object | undefined {
  return chainOf(value).find((link) => {
    const name = asText(own(own(link, 'constructor'), 'name')) ?? ''
    return Object.hasOwn(NODE_MODULES, name) && require(NODE_MODULES[name] as string)[name].prototype === link
  })
}

/** A property as data, or else through the getter that Node has for it. */
function nodeGet(value: unknown, key: string): unknown {
  if (!isObject(value)) return undefined
  const prototype = nodePrototype(value)
  return dataAt(value, key) ?? (prototype && builtInGet(prototype, key, value))
}

const bySymbol = (value: object, description: string): unknown =>
  own(value, symbolNamed(value, description) ?? '')

const ownData = (record: unknown): Record<string, unknown> =>
  isObject(record)
    ? Object.fromEntries(Object.keys(chainOf(record)[0] ?? {}).map((key) => [key, own(record, key)]))
    : {}

/** Frameworks make these records in several ways; they all read best as a plain object. */
const asRecord = (value: unknown): unknown =>
  isObject(value) && chainOf(value).every((link) => !own(link, 'constructor') || link === value)
    ? ownData(value)
    : value

function cookiesOf(headers: unknown): object | undefined {
  const pairs = asText(own(headers, 'cookie'))?.matchAll(/([^=;\s]+)=([^;]*)/g)
  return pairs && Object.fromEntries(Array.from(pairs, ([, name, text = '']) => [name, decode(text)]))
}

function queryOf(request: object, url: string): unknown {
  const found = lookUp(request, 'query')
  if (found && !found.get) return found.value
  // Express 5 parses the query in a getter. Any other getter is the app's, and is not run.
  if (found?.get && sourceOf(found.get).includes("'query parser fn'")) return found.get.call(request)
  return parse(/\?([^#]*)/.exec(url)?.[1] ?? '')
}

/** A route such as `/reset/:token` puts a secret in the path, where no key gives it away. */
function withoutSecretParams(url: string, params: unknown, { isSecret }: Reading): string {
  if (!isSecret) return url
  const secrets = Object.entries(ownData(params))
    .flatMap(([key, value]) => (isSecret(key) ? [value].flat() : []))
    .flatMap((value) => asText(value)?.split('/') ?? [])
    .filter(Boolean)
  return url.replace(/^[^?]*/, (path) =>
    path.replace(/[^/]+/g, (part) =>
      secrets.some((secret) => decode(part).includes(secret)) ? '***' : part,
    ),
  )
}

/** Middleware, ours too, wraps methods such as `emit` and `end` by putting its own on the object. */
const wrapsMethod = (value: object, key: string): boolean =>
  [own(value, key), dataAt(Object.getPrototypeOf(value), key)].every((found) => typeof found === 'function')

function messageView(
  subject: Subject,
  summary: string,
  leading: Record<string, unknown>,
  folded: string[] = [],
): View {
  const fields = fieldsOf(leading).map(
    (field): Field => (lookUp(subject.value, field.key as string) ? field : { ...field, flags: ['virtual'] }),
  )
  const isInternal = (key: string): boolean =>
    key.startsWith('_') || FRAMEWORK_KEYS.has(key) || folded.includes(key) || wrapsMethod(subject.value, key)
  const isAdded = (key: string): boolean => !isInternal(key) && !Object.hasOwn(leading, key)
  return { ...foldedView(subject, listOf(fields), isAdded), summary }
}

/** `request` is the framework's object, and `raw` is Node's: in Express they are one. */
function requestRows(request: object, raw: unknown, route: unknown, reading: Reading) {
  const fullUrl = asText(dataAt(raw, 'originalUrl') ?? nodeGet(raw, 'url')) ?? ''
  const params = dataAt(request, 'params')
  const added = own(request, 'additionalHeaders')
  const headers = added ? { ...ownData(nodeGet(raw, 'headers')), ...ownData(added) } : nodeGet(raw, 'headers')
  return {
    method: asText(nodeGet(raw, 'method')),
    url: withoutSecretParams(fullUrl, params, reading),
    params: asRecord(params),
    query: asRecord(queryOf(request, fullUrl)),
    headers,
    cookies: asRecord(dataAt(request, 'cookies')) ?? cookiesOf(headers),
    body: dataAt(request, 'body'),
    route: asText(route),
    remoteAddress: nodeGet(own(raw, 'socket'), 'remoteAddress'),
  }
}

function requestView(subject: Subject, raw: unknown, route: unknown, folded?: string[]): View {
  const rows = requestRows(subject.value, raw, route, subject.reading)
  return messageView(subject, `${rows.method} ${rows.url}`, rows, folded)
}

function responseView(
  subject: Subject,
  raw: object,
  added: Record<string, unknown>,
  pending?: unknown,
): View {
  const statusCode = nodeGet(raw, 'statusCode')
  const getHeaders = own(nodePrototype(raw), 'getHeaders') as () => object
  const headers = { ...getHeaders.call(raw), ...ownData(pending) }
  const headersSent = nodeGet(raw, 'headersSent')
  const { STATUS_CODES } = require('node:http') as typeof import('node:http')
  const summary =
    typeof statusCode === 'number' ? `${statusCode} ${STATUS_CODES[statusCode] ?? ''}`.trim() : ''
  return messageView(subject, summary, { statusCode, headers, headersSent, ...added })
}

const isA = ({ shape, value }: Subject, ...names: string[]): boolean =>
  names.some((name) => shape.classNames.includes(name)) && !!nodePrototype(value)

export const castRequest: Caster = (subject) => {
  if (!isA(subject, 'IncomingMessage', 'Http2ServerRequest')) return undefined
  const { value } = subject
  const statusCode = own(value, 'statusCode')
  if (typeof statusCode !== 'number') return requestView(subject, value, dataAt(value, 'route', 'path'))
  // The answer to a request that the app made.
  const rows = { statusCode, headers: nodeGet(value, 'headers') }
  return messageView(subject, `${statusCode} ${asText(own(value, 'statusMessage'))}`, rows, ['method', 'url'])
}

export const castResponse: Caster = (subject) =>
  isA(subject, 'ServerResponse', 'Http2ServerResponse')
    ? responseView(subject, subject.value, { locals: asRecord(own(subject.value, 'locals')) })
    : undefined

export const castFastify: Caster = (subject) => {
  const { value } = subject
  const raw = own(value, 'raw')
  if (!isObject(raw) || !Object.hasOwn(value, 'log')) return undefined
  const headers = bySymbol(value, 'fastify.reply.headers')
  if (headers) return { ...responseView(subject, raw, {}, headers), type: 'FastifyReply' }
  const context = bySymbol(value, 'fastify.context')
  if (!context) return undefined
  return { ...requestView(subject, raw, dataAt(context, 'config', 'url')), type: 'FastifyRequest' }
}

export const castKoa: Caster = (subject) => {
  const { value, reading } = subject
  const [raw, request, response] = ['req', 'request', 'response'].map((key) => own(value, key))
  if (!isObject(request) || own(request, 'ctx') !== value || own(response, 'ctx') !== value) return undefined
  const { method, url, query, headers, cookies, body, params } = requestRows(request, raw, undefined, reading)
  const rows = { method, url, params, query, headers, cookies, requestBody: body }
  const sent = { status: nodeGet(own(value, 'res'), 'statusCode'), body: own(response, '_body') }
  return { ...messageView(subject, `${method} ${url}`, { ...rows, ...sent }, ['response']), type: 'Context' }
}
