// npm run bench -- [suite...] [--node 20,24]. Prints a Markdown table for each Node version.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { nodeBinary } from '../test/support/needs.mjs'

const own = process.versions.node.split('.')[0]
const { values, positionals } = parseArgs({ allowPositionals: true, options: { node: { type: 'string' } } })
const all = readdirSync(join(import.meta.dirname, 'suites')).map((file) => file.replace('.mjs', ''))
const unknown = positionals.find((name) => !all.includes(name))
if (unknown) throw new Error(`There is no suite "${unknown}". There are: ${all.join(', ')}.`)
const { NODE_ENV: _, ...env } = process.env

for (const major of new Set(values.node?.split(',') ?? [own, '24'])) {
  const binary = major === own ? process.execPath : nodeBinary(major)
  if (!existsSync(binary)) {
    console.log(`\nNode ${major} is left out; run \`npm ci --prefix fixtures/nodes\`.`)
    continue
  }
  const version = String(spawnSync(binary, ['-v']).stdout).trim()
  console.log(`\nNode ${version}, ${cpus().length} x ${cpus()[0].model}\n`)
  console.log('| Work | Median (range) | Target | Met | Medians behind it |\n|---|---|---|---|---|')
  for (const name of positionals.length ? positionals : all) {
    const suite = join(import.meta.dirname, 'suites', `${name}.mjs`)
    if (spawnSync(binary, ['--expose-gc', suite], { env, stdio: 'inherit' }).status !== 0)
      process.exitCode = 1
  }
}
