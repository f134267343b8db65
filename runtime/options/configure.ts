import { checkFeatureOptions } from './features'
import { type Options, resolveSettings, setProcessSettings } from './settings'

/**
 * Sets the options for code that runs outside any request: scripts, jobs and tests. Each call replaces the last.
 *
 * @example
 * configure({ dump: { maxDepth: 10 } })
 */
export function configure(options?: Options): void {
  const settings = resolveSettings(options)
  checkFeatureOptions(settings)
  setProcessSettings(settings, 'configured')
}
