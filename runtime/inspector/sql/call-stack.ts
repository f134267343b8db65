import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { runInThisContext } from 'node:vm'
import { type Frame, isAppFile, parseStack, toPath } from '../../stack/frames'
import type { Origin } from './raw-query'

type Site = NodeJS.CallSite
type Format = typeof Error.prepareStackTrace | undefined

interface Script {
  app: boolean
  /** By line and column. */
  frames: Map<number, Frame | undefined>
}

interface Reading {
  frames: Frame[]
  /** `called`: the app's line was running. `awaited`: it was waiting further up. */
  app: 'called' | 'awaited' | undefined
}

const MAX_CACHED_FRAMES = 20_000
const MAX_LIBRARY_FRAMES = 10
const CONTEXT_FILE = /^node:(?:async_hooks$|internal\/async_local_storage\/)/
// Under Jest `Error` is the test's own. Node then falls back on this one's format, which is where Jest maps stacks.
const MainError: ErrorConstructor = runInThisContext('Error')
const scripts = new Map<string, Script>()
let cachedFrames = 0
const giveSites = (_: Error, sites: Site[]): Site[] => sites

/** Reads the stack as V8's call sites. Printing it and parsing the text would cost three times the capture. */
function readSites(holder: Origin['stack'], format: Format): unknown {
  try {
    Error.prepareStackTrace = giveSites
  } catch {
    return holder?.stack
  }
  try {
    return holder?.stack
  } finally {
    Error.prepareStackTrace = format as NonNullable<Format>
  }
}

/** Prisma copies its runtime into the app, beside the client that it generates. */
const isGenerated = (file: string): boolean =>
  /[\\/]runtime[\\/](?:client|library)\.m?js$/.test(file) && existsSync(join(file, '../../schema.prisma'))

function scriptOf(site: Site): Script {
  const name = site.getFileName() ?? ''
  let script = scripts.get(name)
  if (!script) {
    const file = toPath(name)
    script = { app: isAppFile(file) && !isGenerated(file), frames: new Map() }
    scripts.set(name, script)
    cachedFrames++
  }
  return script
}

/** A place is printed once, by whatever maps stacks in this process: Node, tsx or Jest. */
function frameOf(site: Site, script: Script, format: Format): Frame | undefined {
  const place = (site.getLineNumber() ?? 0) * 2 ** 26 + (site.getColumnNumber() ?? 0)
  if (!script.frames.has(place)) {
    const printed: unknown = (format ?? MainError.prepareStackTrace)?.(new Error(), [site])
    const [frame] = parseStack(typeof printed === 'string' ? printed : `at ${site}`)
    script.frames.set(place, frame && !script.app ? { ...frame, app: false } : frame)
    cachedFrames++
  }
  return script.frames.get(place)
}

/** From the app's innermost line to its outermost. Beyond those are only the driver and the framework. */
function trim(frames: Frame[]): Frame[] {
  const first = frames.findIndex(({ app }) => app)
  if (first < 0) return frames.slice(0, MAX_LIBRARY_FRAMES)
  // Each timed block would otherwise add a frame of `AsyncLocalStorage.run`.
  return frames
    .slice(first, frames.findLastIndex(({ app }) => app) + 1)
    .filter(({ file }) => !CONTEXT_FILE.test(file))
}

function read(holder: Origin['stack']): Reading {
  const format: Format = Error.prepareStackTrace
  const stack = readSites(holder, format)
  if (!Array.isArray(stack)) {
    // Under --frozen-intrinsics there is only the text.
    const frames = trim(parseStack(stack))
    return { frames, app: frames[0]?.app ? 'awaited' : undefined }
  }
  const sites = stack as Site[]
  const owners = sites.map(scriptOf)
  const first = Math.max(
    0,
    owners.findIndex(({ app }) => app),
  )
  const end = owners.findLastIndex(({ app }) => app) + 1 || sites.length
  const frames: Frame[] = []
  let app: Reading['app']
  for (let index = first; index < end; index++) {
    const site = sites[index] as Site
    const frame = frameOf(site, owners[index] as Script, format)
    if (frame) frames.push(frame)
    if (frame?.app) app ??= site.isAsync() ? 'awaited' : 'called'
  }
  return { frames: trim(frames), app }
}

/** The stack that best shows which line of the app asked for a query. */
export function stackOf(innermost: Origin | undefined): Frame[] {
  if (cachedFrames > MAX_CACHED_FRAMES) {
    scripts.clear()
    cachedFrames = 0
  }
  let best: Reading | undefined
  for (let origin = innermost; origin; origin = origin.parent) {
    const reading = read(origin.stack)
    if (reading.app === 'called') return reading.frames
    if (!best || (reading.app && !best.app)) best = reading
  }
  return best?.frames ?? []
}
