import type { ProfilerOptions } from '../options'

/** The variable in which the command tells the script's process what to do. */
export const HANDOVER = 'DUMPDIE_PROFILE_RUN'

export interface Handover {
  title: string
  options: ProfilerOptions
  /** Where to leave the profile, as JSON. */
  output: string
}

/** The signals that end a script, and after which it still has a profile. */
export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** The pipe down which the command passes the name of each such signal that it gets, a line each. */
export const SIGNAL_FD = 3
