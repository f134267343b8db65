// The loader has no configuration file to take options from, so they are environment variables.
import { resolve } from 'node:path'
import type { StepOptions } from '../steps'

const SWITCH = new Map([
  ['1', true],
  ['true', true],
  ['0', false],
  ['false', false],
])

function readSwitch(name: string): boolean | undefined {
  const text = process.env[name]
  if (!text) return undefined
  const value = SWITCH.get(text.toLowerCase())
  if (value === undefined)
    throw new TypeError(`dumpdie: ${name} must be 1 or 0, not ${JSON.stringify(text)}.`)
  return value
}

/** The comma in `*.{ts,js}` belongs to its glob. */
const readGlobs = (name: string): string[] | undefined =>
  process.env[name]
    ?.match(/(?:\{[^}]*\}|[^,])+/g)
    ?.map((glob) => glob.trim())
    .filter(Boolean)

/** Read once, before the app can change its folder or its environment. */
export const readEnvironment = (): StepOptions => ({
  strip: readSwitch('DUMPDIE_STRIP') ?? process.env.NODE_ENV === 'production',
  root: resolve(process.env.DUMPDIE_ROOT ?? '.'),
  include: readGlobs('DUMPDIE_INCLUDE'),
  exclude: readGlobs('DUMPDIE_EXCLUDE'),
  trace: readSwitch('DUMPDIE_TRACE'),
  inPlace: true,
})
