import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../../scripts/paths.mjs'

export const casesFolder = join(root, 'fixtures/transform')

/** Each case ends with the dumps that it makes, one a line, as `//> dump 3:1 ["user"]`. */
export const cases = readdirSync(casesFolder)
  .filter((name) => name !== 'package.json')
  .map((name) => {
    const code = readFileSync(join(casesFolder, name), 'utf8')
    const dumps = [...code.matchAll(/^\/\/> (.*)/gm)].map(([, line]) => line)
    return { name, code, dumps, filename: join(casesFolder, name) }
  })
