import { withDefaults } from '../options/rules'
import type { Settings } from '../options/settings'
import type { Profile } from '../profiler/model'
import { mayInspect, refusal } from '../request/access'
import { answer } from '../request/answer'
import type { Feature, Reply, Scope } from '../request/scope'
import { warn } from '../warn'
import { inspectorSettings } from './options'
import { requestChooser } from './record/choose'
import { watchOutgoing } from './record/outgoing'
import { createRecorder } from './record/recorder'
import { originForm } from './record/target'
import type { Recording } from './recording'
import { sqlDefaults } from './sql/options'
import { watchDrivers } from './sql/watch'
import { openStore } from './store/index'

type ApiModule = typeof import('./api/index')

const FAILURE: Reply = {
  status: 500,
  headers: { 'content-type': 'text/plain; charset=utf-8' },
  body: "dumpdie: the inspector failed. The server's terminal has the reason.\n",
}

/** What follows `base` in the URL, or undefined where the URL is not at or below it. */
function below(base: string, url: string): string | undefined {
  if (!url.startsWith(base)) return undefined
  const rest = url.slice(base.length)
  return rest === '' || rest[0] === '/' || rest[0] === '?' ? rest : undefined
}

/** The inspector: it answers for its own path, and records the other requests. */
export function createInspector(settings: Settings): Feature {
  const options = settings.inspector ?? {}
  const recordSettings = inspectorSettings(options)
  const { explainFlags } = withDefaults(sqlDefaults, options)

  const store = openStore(options)
  const isChosen = requestChooser(recordSettings)
  const profiler = options.cpuProfile
    ? (require('../profiler/recorded') as typeof import('../profiler/recorded'))
    : undefined
  const record = createRecorder(store, recordSettings, settings.token, ({ profile }) =>
    profiler?.writeToFolder(profile as Profile, options),
  )
  let api: ReturnType<ApiModule['createApi']> | undefined
  watchDrivers()
  watchOutgoing()
  if (options.dynamic?.length)
    (require('./dynamic/index') as typeof import('./dynamic/index')).startDynamic(options.dynamic)

  async function reply(scope: Scope, rest: string, base: string): Promise<Reply> {
    try {
      if (!(await mayInspect(scope))) return refusal(scope)
      api ??= (require('./api/index') as ApiModule).createApi(store, { page: settings.dump, explainFlags })
      return await api(scope.req, rest, base)
    } catch (error) {
      warn('the inspector could not answer', error)
      return FAILURE
    }
  }

  function startRecording(scope: Scope, base: string): Recording | undefined {
    try {
      if (scope.inspector || !isChosen(scope)) return undefined
      const recording = record(scope, base)
      scope.inspector = recording
      return recording
    } catch (error) {
      warn('a request could not be recorded', error)
      return undefined
    }
  }

  return (scope, next) => {
    const base = scope.framework.mountPath(scope) + recordSettings.path
    const rest = below(base, originForm(scope.url))
    if (rest !== undefined) {
      reply(scope, rest, base)
        .then((ours) => answer(scope, ours))
        .catch((error) => warn('the inspector could not answer', error))
      return
    }
    const recording = startRecording(scope, base)
    if (!recording || !profiler) next()
    else {
      profiler.profileRecorded(scope, options, (profile) => {
        recording.profile = profile
        if (profile) recording.overheadMs = performance.now() - recording.start
        next()
      })
    }
  }
}
