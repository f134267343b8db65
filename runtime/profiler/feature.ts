import type { Settings } from '../options/settings'
import { whenDecided } from '../request/access'
import type { Feature } from '../request/scope'
import { profilerSettings } from './options'

/** Answers an authorised `?profile`. Any other request costs one search of its URL. */
export function createProfiler(settings: Settings): Feature {
  const profiler = profilerSettings(settings.profiler)
  const name = profiler.params.profile
  return (scope, next) => {
    const { url } = scope
    if (!url.includes(name)) return next()
    const query = new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : '')
    if (!query.has(name)) return next()
    whenDecided(scope, (allowed) => {
      if (!allowed) return next()
      ;(require('./serve') as typeof import('./serve')).serveProfile(scope, query, profiler, next)
    })
  }
}
