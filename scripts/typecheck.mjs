import { spawnSync } from 'node:child_process'
import { root, tsc } from './paths.mjs'

for (const project of ['tsconfig.json', 'tsconfig.browser.json']) {
  const { status } = spawnSync(process.execPath, [tsc, '-p', project], { cwd: root, stdio: 'inherit' })
  if (status !== 0) process.exitCode = 1
}
