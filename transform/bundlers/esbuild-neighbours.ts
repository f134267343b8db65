// esbuild has no transform hook: the first `onLoad` to answer for a file shuts out all others. These two
// functions keep us from shutting out the plugins after us, and from being shut out in silence by those before.
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Message, Plugin, PluginBuild } from 'esbuild'
import { seemsToHoldCalls } from '../mentions'
import { selectsFile } from '../options'
import { applySteps, type StepOptions } from '../steps'
import { stageOf } from './modules'

type Setup = (plugin: Plugin, setup: Plugin['setup'], build: PluginBuild) => ReturnType<Plugin['setup']>

/** By a build's options, since one plugin object can serve many builds, some of them without us. */
const interceptors = new WeakMap<object, Setup>()
const intercepted = new WeakSet<Plugin>()

function intercept(plugin: Plugin): boolean {
  if (intercepted.has(plugin)) return true
  const setup = plugin.setup?.bind(plugin)
  const through: Plugin['setup'] = (build) => {
    const interceptor = interceptors.get(build.initialOptions)
    return interceptor ? interceptor(plugin, setup, build) : setup(build)
  }
  return Boolean(setup) && Reflect.set(plugin, 'setup', through) && Boolean(intercepted.add(plugin))
}

/** Sets up the `later` plugins with `onLoad` as `adapt` makes it, and calls `last` behind them all. */
export function standBehind(
  later: Plugin[],
  own: PluginBuild,
  adapt: (build: PluginBuild) => PluginBuild,
  last: (build: PluginBuild) => void | Promise<void>,
): void | Promise<void> {
  const reached = later.filter(intercept)
  if (!reached.length) return last(own)
  interceptors.set(own.initialOptions, async (plugin, setup, build) => {
    await setup(adapt(build))
    if (plugin === reached.at(-1)) await last(build)
  })
}

function holdsCalls(filename: string, options: StepOptions): boolean {
  const stage = stageOf(filename)
  if (!stage || !selectsFile(filename, options)) return false
  try {
    const code = readFileSync(filename, 'utf8')
    if (stage === 'compiled') return seemsToHoldCalls(code)
    return applySteps({ code, filename }, { ...options, trace: false }) !== undefined
  } catch {
    return false
  }
}

/** Warns of each file with calls that went into the build and is not among `seen`. */
export function reportMissed(build: PluginBuild, seen: Set<string>, options: StepOptions): void {
  const { initialOptions } = build
  initialOptions.metafile = true
  build.onStart(() => seen.clear())
  build.onEnd(({ metafile }) => {
    const missed = Object.keys(metafile?.inputs ?? {}).filter((input) => {
      const path = resolve(initialOptions.absWorkingDir ?? '.', input)
      return !seen.has(path) && holdsCalls(path, options)
    })
    const done = options.strip ? 'stripped' : 'rewritten'
    const warning = (file: string): Partial<Message> => ({
      text: `dumpdie: the calls in ${file} were not ${done}, because an earlier plugin loaded it. Put dumpdie() first in "plugins".`,
    })
    return { warnings: missed.map(warning) }
  })
}
