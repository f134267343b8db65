// Runs each *.test.mjs below the given paths (default: test/) in a process of its own.
import { fork } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join, relative } from 'node:path'
import { parseArgs } from 'node:util'

const FILE_TIMEOUT_MS = 15 * 60_000
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'no-skips': { type: 'boolean' }, jobs: { type: 'string' } },
})

function listTests(path) {
  if (!statSync(path).isDirectory()) return [path]
  const names = readdirSync(path, { recursive: true }).filter((name) => name.endsWith('.test.mjs'))
  return names.sort().map((name) => join(path, name))
}

function runFile(file) {
  const seen = { declared: [], passed: [], failed: [], skipped: [], done: [] }
  const { NODE_ENV: _, ...env } = process.env
  const child = fork(file, { env, execArgv: [], stdio: ['ignore', 'pipe', 'pipe', 'ipc'] })
  const timer = setTimeout(() => child.kill('SIGKILL'), FILE_TIMEOUT_MS)
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  child.on('message', (message) => {
    seen[message.event]?.push(message)
    // A file that has finished may still hold a socket or a pool open.
    if (message.event === 'done') setTimeout(() => child.kill('SIGKILL'), 300).unref()
  })
  return new Promise((resolve) => {
    child.on('exit', (code, signal) => {
      clearTimeout(timer)
      setTimeout(() => {
        const ended = seen.passed.length + seen.failed.length + seen.skipped.length
        const whole = seen.done.length > 0 && ended > 0 && ended >= seen.declared.length && !code
        if (!whole && !seen.failed.length) {
          const detail = `${ended} of ${seen.declared.length} tests ended; exit ${code ?? signal}\n${output}`
          seen.failed.push({ name: 'the file did not run to its end', detail })
        }
        child.stdout.destroy()
        child.stderr.destroy()
        resolve(seen)
      }, 20)
    })
  })
}

const files = (positionals.length ? positionals : [join(import.meta.dirname, '..')]).flatMap(listTests)
const totals = { passed: 0, failed: 0, skipped: 0 }

async function work(queue) {
  for (let file = queue.shift(); file; file = queue.shift()) {
    const start = performance.now()
    const seen = await runFile(file)
    for (const key of Object.keys(totals)) totals[key] += seen[key].length
    const seconds = ((performance.now() - start) / 1000).toFixed(1)
    const mark = seen.failed.length ? 'FAIL' : seen.passed.length ? 'ok  ' : 'skip'
    console.log(
      `${mark} ${relative('.', file)} (${seen.passed.length}/${seen.declared.length}, ${seconds} s)`,
    )
    for (const reason of new Set(seen.skipped.map(({ detail }) => detail)))
      console.log(`     skipped: ${reason}`)
    for (const { name, detail } of seen.failed)
      console.log(`\n  ✘ ${name}\n${detail.replace(/^/gm, '    ')}\n`)
  }
}

// The profiler's sampler is a thread that needs a free core, so its suites run last, and alone.
const samples = (file) => /profile[^/\\]*([/\\][^/\\]+)?$/.test(file)
const together = files.filter((file) => !samples(file))
const jobs = Number(values.jobs ?? Math.min(4, availableParallelism()))
await Promise.all(Array.from({ length: jobs }, () => work(together)))
await work(files.filter(samples))
const nothing = totals.passed + totals.failed + totals.skipped === 0
const skips = values['no-skips'] && totals.skipped > 0
if (nothing) console.log('No test was found.')
if (skips) console.log('Skipped tests are failures under --no-skips.')
console.log(`\n${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`)
process.exitCode = totals.failed || nothing || skips ? 1 : 0
