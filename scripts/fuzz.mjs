// Reruns the property tests with fresh seeds and more cases: npm run fuzz -- [rounds]
import { spawnSync } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { root } from './paths.mjs'

const rounds = Number(process.argv[2] ?? 3)
if (!Number.isInteger(rounds) || rounds < 1)
  throw new Error(`The number of rounds cannot be "${process.argv[2]}".`)
const scale = process.env.DUMPDIE_RUNS_SCALE ?? '10'
const files = readdirSync(join(root, 'test'), { recursive: true })
  .filter((name) => name.endsWith('.property.test.mjs'))
  .map((name) => join('test', name))

for (let round = 1; round <= rounds; round++) {
  const seed = String(randomInt(2 ** 31))
  console.log(`Round ${round} of ${rounds}, seed ${seed}`)
  const env = {
    ...process.env,
    DUMPDIE_SEED: seed,
    DUMPDIE_RUNS_SCALE: scale,
    DUMPDIE_TEST_TIMEOUT: '800000',
  }
  if (
    spawnSync(process.execPath, ['test/support/run.mjs', ...files], { cwd: root, env, stdio: 'inherit' })
      .status
  ) {
    console.log(`To repeat: DUMPDIE_SEED=${seed} DUMPDIE_RUNS_SCALE=${scale} node test/support/run.mjs FILE`)
    process.exit(1)
  }
}
