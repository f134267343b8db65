// Gives Express's templates the `dump` helper. Without one, a bare `dump` in EJS or Pug would find our global.
import { renderDump } from '../render/fragment'
import { shared } from '../shared'

interface ViewApp {
  locals: Record<string, unknown>
  settings: { nunjucksEnv?: { globals?: object } }
  response: { render(this: { req: { app: ViewApp } }, ...args: unknown[]): unknown }
}

const served = shared('expressViews', () => new WeakSet<object>())

function addLocal({ locals, settings }: ViewApp): void {
  // A local would hide a Nunjucks global of the app's own.
  if (!('dump' in locals) && !('dump' in (settings.nunjucksEnv?.globals ?? {}))) locals.dump = renderDump
}

export function offerHelper(given: object | undefined): void {
  const app = given as ViewApp | undefined
  if (!app?.response?.render || served.has(app)) return
  served.add(app)
  addLocal(app)
  // A mounted app has locals of its own, but its responses inherit from this one's.
  const { response } = app
  const own = Object.hasOwn(response, 'render') ? response.render : undefined
  response.render = function (...args) {
    addLocal(this.req.app)
    return (own ?? Object.getPrototypeOf(response).render).apply(this, args)
  }
}
