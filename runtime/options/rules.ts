/** What one option accepts. A rule with `fields` also checks the keys of an object given for it. */
export interface Rule {
  expects: string
  test(value: unknown): boolean
  fields?: Record<string, Rule>
  items?: Rule
}

export type Rules<Options> = { [Key in keyof Options]-?: Rule }

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const rule = (expects: string, test: Rule['test']): Rule => ({ expects, test })

export const boolean: Rule = rule('true or false', (value) => typeof value === 'boolean')
export const text: Rule = rule('a non-empty string', (value) => typeof value === 'string' && value !== '')
export const func: Rule = rule('a function', (value) => typeof value === 'function')
export const regExp: Rule = rule(
  'a RegExp',
  (value) => Object.prototype.toString.call(value) === '[object RegExp]',
)
export const object: Rule = rule('an object', isObject)

/** A whole number of at least `min`, or Infinity. */
export const count = (min = 0): Rule =>
  rule(
    `a whole number of at least ${min}`,
    (value) => (Number.isInteger(value) || value === Infinity) && (value as number) >= min,
  )

export const between = (min: number, max: number): Rule =>
  rule(`a number from ${min} to ${max}`, (value) => typeof value === 'number' && value >= min && value <= max)

export const oneOf = (...choices: unknown[]): Rule =>
  rule(`one of ${choices.map((choice) => JSON.stringify(choice)).join(', ')}`, (value) =>
    choices.includes(value),
  )

export const listOf = (items: Rule): Rule => ({
  ...rule(`an array, each item ${items.expects}`, Array.isArray),
  items,
})

export const mapOf = (values: Rule): Rule =>
  rule(
    `an object, each value ${values.expects}`,
    (value) => isObject(value) && Object.values(value).every(values.test),
  )

export const group = (fields: Record<string, Rule>): Rule => ({ ...object, fields })

export const either = (...rules: Rule[]): Rule => ({
  ...Object.assign({}, ...rules),
  expects: rules.map(({ expects }) => expects).join(', or '),
  test: (value) => rules.some(({ test }) => test(value)),
})

function distance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, column) => column)
  for (let row = 1; row <= a.length; row++) {
    const here = [row]
    for (let column = 1; column <= b.length; column++) {
      const swap = (above[column - 1] as number) + (a[row - 1] === b[column - 1] ? 0 : 1)
      here.push(Math.min(swap, (above[column] as number) + 1, (here[column - 1] as number) + 1))
    }
    above = here
  }
  return above[b.length] as number
}

/** The candidate that `word` was most likely meant to be. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const cost = (candidate: string): number => {
    const [a, b] = [word.toLowerCase(), candidate.toLowerCase()]
    return distance(a, b) / Math.max(a.length, b.length) - (a.includes(b) || b.includes(a) ? 0.5 : 0)
  }
  return candidates.toSorted((a, b) => cost(a) - cost(b))[0]
}

function describe(value: unknown, name: string): string {
  if (Array.isArray(value)) return 'an array'
  if (typeof value === 'function') return 'a function'
  if (isObject(value)) return 'an object'
  // A secret of the wrong type must not reach a log.
  if (name === 'token' && value) return `a ${typeof value}`
  return typeof value === 'string' ? JSON.stringify(value) : String(value)
}

function checkValue(rule: Rule, value: unknown, name: string): void {
  if (!rule.test(value)) {
    throw new TypeError(`dumpdie: option "${name}" must be ${rule.expects}, not ${describe(value, name)}.`)
  }
  if (rule.fields && isObject(value)) checkOptions(rule.fields, value, `${name}.`)
  if (rule.items && Array.isArray(value)) {
    for (const [index, item] of value.entries()) checkValue(rule.items, item, `${name}[${index}]`)
  }
}

/** Throws a TypeError for an unknown or ill-typed option. `undefined` counts as not given. */
export function checkOptions(rules: Record<string, Rule>, given: unknown, prefix = ''): void {
  if (!isObject(given)) throw new TypeError(`dumpdie: options must be an object, not ${describe(given, '')}.`)
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(rules, key)) {
      const names = Object.entries(rules).flatMap(([name, { fields }]) =>
        fields && Object.hasOwn(fields, key) ? [`${name}.${key}`] : [],
      )
      const meant = names[0] ?? nearest(key, Object.keys(rules))
      throw new TypeError(`dumpdie: unknown option "${prefix}${key}". Did you mean "${prefix}${meant}"?`)
    }
    if (value !== undefined) checkValue(rules[key] as Rule, value, prefix + key)
  }
}

/** `defaults`, overridden by each option that was given. */
export function withDefaults<Settings extends object>(defaults: Settings, given: object = {}): Settings {
  return {
    ...defaults,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  }
}
