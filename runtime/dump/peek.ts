// JavaScript cannot see a proxy's target, a promise's state or a weak collection's entries. `node:inspector`
// can, but it runs getters to describe each value that it meets, and copies strings whole. `util.inspect`
// sees them too, and asks its list of ancestors about an object before it touches it. We answer "seen
// already" and keep the object; primitives reach us as text, through `stylize`.
import { type InspectOptions, inspect } from 'node:util'

/** A value found inside another, a proxy as its target. A string was cut if it has a `fullLength`. */
export interface Sighting {
  value: unknown
  fullLength?: number
}

export interface Peek {
  values: Sighting[]
  /** Property names that are identifiers. */
  names: string[]
  /** Words such as `<pending>`. */
  marks: string[]
  /** Items beyond the limit. */
  more: number
}

const ESCAPES: Record<string, string> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r' }

const unescaped = (text: string): string =>
  text.replace(/\\(x..|u....|.)/g, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
  )

const PRIMITIVES: Record<string, (text: string) => unknown> = {
  string: (text) => unescaped(text.slice(1, -1)),
  number: Number,
  bigint: (text) => BigInt(text.slice(0, -1)),
  boolean: (text) => text === 'true',
  symbol: (text) => Symbol(text.slice('Symbol('.length, -1)),
  undefined: () => undefined,
  null: () => null,
}

const FIXED: InspectOptions = {
  depth: null,
  colors: false,
  customInspect: false,
  // Without this, Node 20 reads index 0 of a proxy's target.
  showProxy: true,
  showHidden: false,
  getters: false,
  sorted: false,
  numericSeparator: false,
  compact: 3,
  breakLength: Infinity,
}

const REVOKED = Proxy.revocable({}, {})
REVOKED.revoke()

/** The places among the sightings of proxies' handlers. `output` has a `<place>` for each sighting. */
function handlersIn(output: string, places = new Set<number>()): Set<number> {
  const rest = output.replace(/Proxy \[\s*(<\d+>),\s*<(\d+)>\s*\]/g, (_, target: string, handler: string) => {
    places.add(Number(handler))
    return target
  })
  return rest === output ? places : handlersIn(rest, places)
}

function watch(value: object, options: InspectOptions, open: boolean): Peek {
  const found: Peek = { values: [], names: [], marks: [], more: 0 }
  let armed = false
  let opening = open
  function includes(met: unknown): boolean {
    if (!opening) return found.values.push({ value: met }) > 0
    opening = false
    return false
  }
  function stylize(this: { seen: object }, text: string, style: string): string {
    if (!armed) {
      // Only a property name is styled with Node's context as `this`, hence the property `first` below.
      armed = style === 'name'
      if (armed) Object.defineProperty(this.seen, 'includes', { value: includes })
    } else if (style === 'name') found.names.push(text)
    else if (text === '<Revoked Proxy>') return `<${found.values.push({ value: REVOKED.proxy }) - 1}>`
    else if (style === 'special' && text.startsWith('[Circular')) return `<${found.values.length - 1}>`
    else if (style === 'special') found.marks.push(text)
    else if (PRIMITIVES[style]) return `<${found.values.push({ value: PRIMITIVES[style](text) }) - 1}>`
    return ''
  }
  const output = inspect({ first: 0, value }, { ...FIXED, ...options, stylize } as InspectOptions)
  for (const [, index, count] of output.matchAll(/<(\d+)>\.\.\. (\d+) more character/g)) {
    const cut = found.values[Number(index)] as Sighting
    cut.fullLength = (cut.value as string).length + Number(count)
  }
  const handlers = handlersIn(output)
  found.values = found.values.filter((_, place) => !handlers.has(place))
  found.more = Number(/\.\.\. (\d+) more item/.exec(output)?.[1] ?? 0)
  found.names = found.names.slice(0, -1)
  return found
}

let works: boolean | undefined

/** This leans on how `util.inspect` is written, so it is first tried on a value of our own. */
function available(): boolean {
  if (works === undefined) {
    const target = {}
    try {
      works = watch(new Proxy(target, {}), {}, false).values[0]?.value === target
    } catch {
      works = false
    }
  }
  return works
}

/** What `util.inspect` finds directly inside `value`, which has to be `isInert`. */
export function peek(value: object, options: InspectOptions): Peek | undefined {
  return available() ? watch(value, options, true) : undefined
}

/** The object behind a proxy and those inside it: null once revoked, undefined where Node does not tell. */
export function proxyTarget(proxy: object): object | null | undefined {
  const target = available() ? (watch(proxy, {}, false).values[0]?.value as object) : undefined
  return target === REVOKED.proxy ? null : target
}
