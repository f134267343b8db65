import type { Profile } from '../model'
import { totalMs } from '../stats'
import { formatMs, SHARED_MARK } from './figures'

/** What the figures add up to, and how they were taken. */
export function summaryOf(profile: Profile): string {
  const what = profile.clock === 'cpu' ? 'on the thread' : 'running or waiting'
  const how = `${profile.clock} clock, ${profile.backend} back end`
  return `${formatMs(totalMs(profile))} ${what}, of ${formatMs(profile.durationMs)} in all (${how})`
}

/** The profile's notes, and the meaning of the mark where there is one. */
export const notesOf = ({ notes, functions }: Profile): string[] =>
  functions.some(({ callsShared }) => callsShared)
    ? [...notes, `${SHARED_MARK} marks a figure that may include the calls of other requests.`]
    : notes
