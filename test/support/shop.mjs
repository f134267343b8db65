import fs from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/paths.mjs'
import { project, startServer } from './project.mjs'

/** Starts a copy of the example app, as `npm start` does, so that its store is a new one. */
export function startShop(env) {
  const cwd = project({}, { express: 'node_modules/express', libsql: 'node_modules/libsql' })
  fs.cpSync(join(root, 'examples/shop'), cwd, { recursive: true })
  return startServer(['--import', 'dumpdie/register', 'server.mjs'], { cwd, env })
}
