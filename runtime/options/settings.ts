import { type CaptureOptions, captureDefaults, captureRules } from '../dump/options'
import type { InspectorOptions } from '../inspector/options'
import type { ProfilerOptions } from '../profiler/options'
import { type PageOptions, pageDefaults, pageRules } from '../render/options'
import { shared } from '../shared'
import * as is from './rules'

export interface DumpOptions extends CaptureOptions, PageOptions {
  /** `replace` answers with the dumps. `inline` keeps the app's response, and adds a panel to an HTML page. */
  mode?: 'replace' | 'inline'
  /** Dumps kept for one request; the rest are counted. */
  maxDumps?: number
  /** How long after a dump a response may go on streaming before the dumps are sent, in milliseconds. */
  streamTimeout?: number
}

/** `Request` is the framework's own request object. */
// biome-ignore lint/suspicious/noExplicitAny: lets a callback name its framework's type, which we do not import
export interface Options<Request = any> {
  /** Default: NODE_ENV is unset, "development" or "test". */
  enabled?: boolean
  /** Who may use the inspector and the profiler, and outside development `dump` and `dd`. */
  authorize?: (request: Request) => boolean | Promise<boolean>
  /** A shared secret that grants the same, sent as an HTTP Basic password or a Bearer token. */
  token?: string
  dump?: DumpOptions
  inspector?: boolean | InspectorOptions
  profiler?: boolean | ProfilerOptions
}

export interface Settings extends Pick<Options, 'authorize' | 'token'> {
  enabled: boolean
  development: boolean
  dump: Required<DumpOptions>
  /** As given: each of these two fills in its own defaults when it loads. */
  inspector: InspectorOptions | undefined
  profiler: ProfilerOptions | undefined
}

const rules: is.Rules<Options> = {
  enabled: is.boolean,
  authorize: is.func,
  token: is.text,
  dump: is.group({
    ...captureRules,
    ...pageRules,
    mode: is.oneOf('replace', 'inline'),
    maxDumps: is.count(1),
    streamTimeout: is.between(0, 2 ** 31 - 1),
  }),
  inspector: is.either(is.boolean, is.object),
  profiler: is.either(is.boolean, is.object),
}

const dumpDefaults: Settings['dump'] = {
  ...captureDefaults,
  ...pageDefaults,
  mode: 'replace',
  maxDumps: 200,
  streamTimeout: 2000,
}

const featureOptions = <Given extends object>(given: boolean | Given | undefined): Given | undefined =>
  given === true ? ({} as Given) : given || undefined

/** Checks the options and fills in the defaults. It throws at start-up for anything that cannot work. */
export function resolveSettings(options: Options = {}): Settings {
  is.checkOptions(rules, options)
  const environment = process.env.NODE_ENV
  const development = !environment || environment === 'development' || environment === 'test'
  const { enabled = development, authorize, token } = options
  if (enabled && !development && !authorize && !token) {
    throw new Error(
      `dumpdie: NODE_ENV is "${environment}", so \`enabled: true\` needs \`authorize\` or \`token\` to say who may look.`,
    )
  }
  return {
    enabled,
    development,
    authorize,
    token,
    dump: is.withDefaults(dumpDefaults, options.dump),
    inspector: featureOptions(options.inspector),
    profiler: featureOptions(options.profiler),
  }
}

const outside = shared('settings', (): { configured?: Settings; adapter?: Settings } => ({}))

/** The settings that hold outside any request: those of `configure`, else the latest adapter's. */
export const processSettings = (): Settings => outside.configured ?? outside.adapter ?? resolveSettings()

export function setProcessSettings(settings: Settings, source: 'configured' | 'adapter'): void {
  outside[source] = settings
}
