import { randomBytes } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Scope } from '../request/scope'
import { warn } from '../warn'
import { cutOffNote, profileRequest } from './capture'
import type { CpuProfileOptions } from './cpu-profile-options'
import type { Profile } from './model'
import { profilerSettings } from './options'
import { renderCpuProfile, safeName } from './views/cpuprofile'

function isChosen(scope: Scope, { cpuProfile }: CpuProfileOptions): boolean {
  try {
    return typeof cpuProfile === 'function'
      ? Boolean(cpuProfile(scope.framework.request(scope)))
      : !!cpuProfile
  } catch (error) {
    warn('`cpuProfile` threw, so the request was not profiled', error)
    return false
  }
}

/** Writes the file that `cpuProfileFolder` asks for. The title may go in its name, so that must be masked. */
export function writeToFolder(profile: Profile, options: CpuProfileOptions): void {
  const { cpuProfileFolder: folder, cpuProfilePathInName } = options
  if (!folder) return
  const time = new Date().toISOString().replace(/[-:.]/g, '')
  const parts = [time, cpuProfilePathInName && safeName(profile.title), randomBytes(4).toString('hex')]
  try {
    mkdirSync(folder, { recursive: true })
    const path = join(folder, `${parts.filter(Boolean).join('-')}.cpuprofile`)
    writeFileSync(path, renderCpuProfile(profile), { mode: 0o600, flag: 'wx' })
  } catch (error) {
    warn(`could not write a profile to ${folder}`, error)
  }
}

/**
 * Calls `start` to go on to the app. For a chosen request it passes the coming profile, which never rejects,
 * and which is there once the response has ended, the client has left or the time limit is reached.
 */
export function profileRecorded(
  scope: Scope,
  options: CpuProfileOptions,
  start: (profile?: Promise<Profile | undefined>) => void,
): void {
  if (!isChosen(scope, options)) {
    start()
    return
  }
  const settings = profilerSettings(scope.settings.profiler)
  let coming: Promise<Profile | undefined> | undefined

  profileRequest(
    scope,
    settings,
    () => start(coming),
    (capture) => {
      coming = new Promise<Profile>((resolve, reject) => {
        const end = (outcome?: string): void => {
          clearTimeout(timer)
          scope.res.off('close', ended)
          try {
            resolve(capture.stop(outcome))
          } catch (error) {
            reject(error)
          }
        }
        const ended = (): void => end()
        const timer = setTimeout(end, settings.timeout, cutOffNote(settings)).unref()
        // Not at `finish`: the recorder takes the request's time at `close`, and would count our stopping in it.
        scope.res.on('close', ended)
      }).catch((error) => void warn('a request was stored with no profile', error))
    },
  )
}
