import { randomBytes } from 'node:crypto'
import { mkdir, writeFile } from 'node:fs/promises'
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

async function writeToFolder(profile: Profile, folder: string, withPath: boolean | undefined): Promise<void> {
  const time = new Date().toISOString().replace(/[-:.]/g, '')
  const parts = [time, withPath && safeName(profile.title), randomBytes(4).toString('hex')]
  await mkdir(folder, { recursive: true })
  const path = join(folder, `${parts.filter(Boolean).join('-')}.cpuprofile`)
  await writeFile(path, renderCpuProfile(profile), { mode: 0o600, flag: 'wx' })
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
  const { cpuProfileFolder: folder, cpuProfilePathInName } = options
  let coming: Promise<Profile | undefined> | undefined

  async function keep(profile: Profile): Promise<Profile> {
    if (folder) {
      await writeToFolder(profile, folder, cpuProfilePathInName).catch((error) =>
        warn(`could not write a profile to ${folder}`, error),
      )
    }
    return profile
  }

  profileRequest(
    scope,
    settings,
    () => start(coming),
    (capture) => {
      coming = new Promise<Profile>((resolve, reject) => {
        const end = (outcome?: string): void => {
          clearTimeout(timer)
          scope.res.off('finish', ended).off('close', ended)
          try {
            resolve(capture.stop(outcome))
          } catch (error) {
            reject(error)
          }
        }
        const ended = (): void => end()
        const timer = setTimeout(end, settings.timeout, cutOffNote(settings)).unref()
        scope.res.on('finish', ended).on('close', ended)
      }).then(keep, (error) => void warn('a request was stored with no profile', error))
    },
  )
}
