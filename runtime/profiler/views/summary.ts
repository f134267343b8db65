import type { Profile } from '../model'
import { totalMs } from '../stats'
import { formatMs } from './figures'

/** What the figures add up to, and how they were taken. */
export function summaryOf(profile: Profile): string {
  const what = profile.clock === 'cpu' ? 'on the thread' : 'running or waiting'
  const how = `${profile.clock} clock, ${profile.backend} back end`
  return `${formatMs(totalMs(profile))} ${what}, of ${formatMs(profile.durationMs)} in all (${how})`
}
