import { processSettings, type Settings } from '../options/settings'
import { contexts } from './scope'

/** The settings for a dump made here and now, or undefined where it must show nothing. */
export function dumpingSettings(): Settings | undefined {
  const context = contexts.getStore()
  if (context) return context.scope?.dumping ? context.scope.settings : undefined
  const settings = processSettings()
  return settings.enabled && settings.development ? settings : undefined
}
