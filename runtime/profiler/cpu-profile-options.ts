import * as is from '../options/rules'

/** The inspector's options for profiles. How they are measured follows the `profiler` options. */
export interface CpuProfileOptions {
  /** Stores a profile with every request, or with those for which the function returns true. */
  // biome-ignore lint/suspicious/noExplicitAny: lets a callback name its framework's type, which we do not import
  cpuProfile?: boolean | ((request: any) => boolean)
  /** A folder to which each stored profile is also written, as a `.cpuprofile` file. */
  cpuProfileFolder?: string
  /** Puts the request's method and path in the names of those files. */
  cpuProfilePathInName?: boolean
}

export const cpuProfileRules: is.Rules<CpuProfileOptions> = {
  cpuProfile: is.either(is.boolean, is.func),
  cpuProfileFolder: is.text,
  cpuProfilePathInName: is.boolean,
}
