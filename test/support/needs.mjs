import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { root } from '../../scripts/paths.mjs'

const onPath = (names) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync)

const setMissing = (name) => !existsSync(join(root, 'fixtures', name, 'node_modules'))

export const chromiumPath =
  process.env.DUMPDIE_CHROMIUM ?? onPath(['chromium', 'chromium-browser', 'google-chrome'])
export const postgresUrl = process.env.DUMPDIE_POSTGRES_URL
export const mariadbUrl = process.env.DUMPDIE_MARIADB_URL

/** The binary of Node 22, 24 or 26; see `needs.nodes`. */
export const nodeBinary = (major) => join(root, 'fixtures/nodes/node_modules', `node-${major}`, 'bin/node')

/** For a suite's `skip`: false where the thing is present, otherwise how to provide it. */
export const needs = {
  chromium: !chromiumPath && 'no Chromium; install it, or set DUMPDIE_CHROMIUM to its path',
  postgres: !postgresUrl && 'no PostgreSQL; set DUMPDIE_POSTGRES_URL=postgres://user@127.0.0.1/database',
  mariadb: !mariadbUrl && 'no MariaDB; set DUMPDIE_MARIADB_URL=mysql://user@127.0.0.1/database',
  native: setMissing('native') && 'no compiled drivers; run `npm ci --prefix fixtures/native`',
  nodes: setMissing('nodes') && 'no other Node versions; run `npm ci --prefix fixtures/nodes`',
  command: (name) => !onPath([name]) && `no ${name} command; install it`,
}
