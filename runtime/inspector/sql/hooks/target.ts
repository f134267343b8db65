import type { Loose } from '../context'

/** Something to change in a package. */
export interface Target {
  package: string
  /**
   * Relative to the package. `patch` gets their exports once the first is loaded, so the rest must be ones that
   * it loads. `*.node` is any addon.
   */
  files: [string, ...string[]]
  /** They are ES modules by their ending, or in a version of the package that has `"type": "module"`. */
  esm?: true
  patch(...exports: Loose[]): void
}
