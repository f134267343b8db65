import type { Scope } from '../request/scope'
import type { CpuProfileOptions } from './cpu-profile-options'
import type { Profile } from './model'

export function profileRecorded(
  _scope: Scope,
  _options: CpuProfileOptions,
  start: (profile?: Promise<Profile | undefined>) => void,
): void {
  start()
}
