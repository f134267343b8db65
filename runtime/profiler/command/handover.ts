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

/**
 * The pipe down which the command passes each such signal that it gets, with the time, a line each. The
 * script's process sends back the name of the signal that it is ready to be killed with.
 */
export const SIGNAL_FD = 3
