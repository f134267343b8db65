// What every adapter does, at start-up and for each request.
import { installGlobals } from '../dump/calls'
import { checkFeatureOptions } from '../options/features'
import {
  type Options,
  processSettings,
  resolveSettings,
  type Settings,
  setProcessSettings,
} from '../options/settings'
import { preferredFormat } from '../request/accept'
import { whenDecided } from '../request/access'
import { type Context, contexts, type Feature } from '../request/scope'
import { warn } from '../warn'

const SWITCHED_OFF: Context = { scope: undefined }

/** Outside development, only an authorised request may dump. */
const gateDumps: Feature = (scope, next) =>
  whenDecided(scope, (allowed) => {
    scope.dumping = allowed
    next()
  })

/** In inline mode, each page that the inspector records links to its request, dumps or none. */
const linkPages: Feature = (scope, next) => {
  if (!scope.inspector || scope.hold || preferredFormat(scope.req) !== 'html') return next()
  whenDecided(scope, (allowed) => {
    if (allowed) (require('../request/inline') as typeof import('../request/inline')).addPanel(scope)
    next()
  })
}

function featuresOf(settings: Settings): Feature[] {
  const features = settings.development ? [] : [gateDumps]
  if (settings.inspector) {
    features.push(
      (require('../inspector/feature') as typeof import('../inspector/feature')).createInspector(settings),
    )
  }
  if (settings.profiler) {
    features.push(
      (require('../profiler/feature') as typeof import('../profiler/feature')).createProfiler(settings),
    )
  }
  if (settings.inspector && settings.dump.mode === 'inline') features.push(linkPages)
  return features
}

/** Runs `feature`, then `rest`. If the feature fails before it hands on, the request goes on without it. */
const chain =
  (rest: Feature, feature: Feature): Feature =>
  (scope, next) => {
    let handedOn = false
    try {
      feature(scope, () => {
        handedOn = true
        rest(scope, next)
      })
    } catch (error) {
      if (handedOn) throw error
      warn('a request went on without the inspector or the profiler, which failed', error)
      rest(scope, next)
    }
  }

const toApp: Feature = (_scope, next) => next()

/** Checks the options and loads what they switch on. `proceed` leads a request through all of that to the app. */
export function start(options: Options | undefined): { settings: Settings; proceed: Feature } {
  const settings = resolveSettings(options)
  checkFeatureOptions(settings)
  setProcessSettings(settings, 'adapter')
  installGlobals()
  return { settings, proceed: settings.enabled ? featuresOf(settings).reduceRight(chain, toApp) : toApp }
}

/** What a disabled adapter does. Only beside an enabled one must it mark its requests, lest `dd` exit there. */
export function passThrough<Result>(next: () => Result): Result {
  return processSettings().enabled ? contexts.run(SWITCHED_OFF, next) : next()
}

/** For a request that another adapter has opened. */
export function noteSecondAdapter({ inspector, profiler }: Settings): void {
  if (inspector || profiler)
    warn('a request passed two dumpdie adapters; only the options of the first apply')
}
