import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../../scripts/paths.mjs'

const MAX_LENGTH = 60_000

export const everyNth = (list, count) =>
  list.filter((_, index) => index % Math.ceil(list.length / count) === 0)

/** About `count` sources, spread evenly over the installed packages. */
export function realFiles(count) {
  const names = ['node_modules', 'fixtures/compilers/node_modules'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && /(?<!\.d)\.(?:[cm]?[jt]s|[jt]sx)$/.test(entry.name))
      .map((entry) => join(entry.parentPath, entry.name)),
  )
  return everyNth(names.sort(), count)
    .map((filename) => ({ filename, code: readFileSync(filename, 'utf8') }))
    .filter(({ code }) => code.length <= MAX_LENGTH)
}
