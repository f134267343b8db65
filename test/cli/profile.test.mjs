import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/paths.mjs'
import { needs, nodeBinary } from '../support/needs.mjs'
import { project, run } from '../support/project.mjs'
import { suite } from '../support/suite.mjs'

const test = suite('dumpdie profile')
const command = [join(root, 'dist/cli/main.js'), 'profile']
const known = `const known = require(${JSON.stringify(join(root, 'fixtures/profiler/programs.cjs'))})\n`
const ready = `require('fs').writeSync(1, 'ready')\n`

const cwd = project({
  'known.js': `${known}known.programs[process.argv[2]]().then(() => console.error(JSON.stringify(known.spent)))`,
  'self.js': `const { argv, execArgv, env } = process
    const input = require('fs').readFileSync(0, 'utf8')
    const ours = Object.keys(env).filter((name) => name.startsWith('DUMPDIE_PROFILE'))
    console.log(JSON.stringify({ main: require.main === module, argv: argv.slice(1), execArgv, input, ours }))
    console.error('to stderr')
    process.exitCode = 7`,
  'module.mjs': `function inModule() { return process.argv[1] === import.meta.filename }
    await new Promise((resolve) => setTimeout(resolve, 5))
    console.error(inModule())`,
  'forks.js': `${known}if (process.send || !require('worker_threads').isMainThread) known.seventy()
    else { known.thirty(); require('child_process').fork(__filename); new (require('worker_threads').Worker)(__filename) }`,
  'exits.js': `${known}known.thirty(250); setInterval(() => {}, 1e3); process.exit(3)`,
  'throws.js': `${known}known.thirty(); throw new Error('out of stock')`,
  'rejects.js': `${known}known.thirty(); Promise.reject(new Error('out of stock'))`,
  'killed.js': `process.kill(process.pid, 'SIGKILL')`,
  'loops.js': `${known}known.thirty(); ${ready}for (;;) known.seventy()`,
  'idles.js': `${known}known.thirty(); ${ready}setInterval(() => {}, 1e3)`,
  'handles.js': `${known}known.thirty(); let heard = 0
    process.on('SIGINT', () => heard++ || setTimeout(() => process.exit(10 + heard), 900))
    ${ready}setInterval(() => {}, 1e3)`,
  'reraises.js': `${known}known.thirty()
    process.on('SIGINT', function alone() {
      if (process.listenerCount('SIGINT') === 1) process.off('SIGINT', alone).kill(process.pid, 'SIGINT')
    })
    ${ready}setInterval(() => {}, 1e3)`,
  'node_modules/tool/cli.js': '#!/usr/bin/env node\nfunction inTool() {}\ninTool()',
  'node_modules/.bin/shimmed': '#!/bin/sh\nexec node  "$basedir/../tool/cli.js" "$@"\n',
})
fs.symlinkSync('../tool/cli.js', join(cwd, 'node_modules/.bin/tool'))

const profile = (args, options) => run([...command, ...args], { cwd, ...options })

function row(table, name) {
  const line = table.split('\n').find((each) => each.includes(`  ${name}  `))
  assert.ok(line, `no row for ${name} in\n${table}`)
  const [calls, , own, , cumulative, , waiting] = line.trim().split(/ +/).map(Number)
  return { calls, own, cumulative, waiting }
}

async function interrupt(script, signal, { group, execPath = process.execPath } = {}) {
  const child = spawn(execPath, [...command, '-f', '1', script], { cwd, detached: true })
  const output = { stdout: '', stderr: '' }
  for (const name of Object.keys(output)) child[name].on('data', (chunk) => (output[name] += chunk))
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), 60_000)
  await once(child.stdout, 'data')
  process.kill(group ? -child.pid : child.pid, signal)
  const [code, endedBy] = await once(child, 'close')
  clearTimeout(timer)
  assert.equal(row(output.stdout, 'thirty').calls, 1)
  assert.equal(output.stderr, '')
  return code ?? endedBy
}

test('finds a 70/30 split', async () => {
  const take = () => profile(['-p', 'seventy|thirty', 'known.js', 'split'])
  let { stdout, stderr } = await take()
  // On a busy machine the sampler's thread gets few turns, and the profile says so.
  for (let tries = 1; tries < 8 && /very few samples/.test(stdout); tries++)
    ({ stdout, stderr } = await take())
  const spent = JSON.parse(stderr)
  const [seventy, thirty] = ['seventy', 'thirty'].map((name) => row(stdout, name).cumulative)
  assert.ok(
    Math.abs(seventy / (seventy + thirty) - spent.seventy / (spent.seventy + spent.thirty)) < 0.05,
    stdout,
  )
})

test('counts calls, those of async functions and generators too', async () => {
  const { stdout } = await profile(['--sort=calls', '--fraction', '1', 'known', 'counted'])
  const calls = ['fib', 'tiny', 'awaitsTwice', 'yieldsTwice'].map((name) => row(stdout, name).calls)
  assert.deepEqual(calls, [21_891, 7, 3, 1])
  assert.doesNotMatch(stdout, /dist\/|\*/)
})

test('shows a 200 ms wait on the wall clock', async () => {
  const { stdout } = await profile(['-c', 'wall', '-s', 'time', '-m', '5', 'known.js', 'waits'])
  assert.ok(row(stdout, 'nap').waiting > 150, stdout)
  assert.match(stdout, /^5 of \d+ functions, by own time$/m)
})

test('keeps the script’s arguments, streams, exit code and place as main module', async () => {
  const args = ['-o', '--help', '--', 'a b']
  const { code, stdout, stderr } = await profile(['-o', 'self.txt', '--', 'self.js', ...args], {
    input: 'typed',
  })
  const argv = [join(cwd, 'self.js'), ...args]
  assert.deepEqual(JSON.parse(stdout), { main: true, argv, execArgv: [], input: 'typed', ours: [] })
  assert.deepEqual([code, stderr], [7, 'to stderr\ndumpdie profile: wrote self.txt\n'])
})

test('runs an ES module, and a package’s bin by link or by shim', async () => {
  const { stdout, stderr } = await profile(['-f1', 'module.mjs'])
  assert.deepEqual([row(stdout, 'inModule').calls, stderr], [1, 'true\n'])
  for (const bin of ['tool', 'shimmed'])
    assert.match((await profile(['-f1', bin])).stdout, /inTool +tool\/cli\.js:2/)
})

test('leaves the script’s forks and threads alone', async () => {
  const { code, stdout, stderr } = await profile(['-f1', 'forks.js'])
  assert.deepEqual([code, stderr, row(stdout, 'thirty').calls], [0, '', 1])
  assert.doesNotMatch(stdout, /seventy/)
})

test('writes the format that the extension names', async () => {
  const formats = [
    ['out/a.pdf', /^%PDF-/],
    ['a.SVG', />thirty<\/text>/],
    ['a.html', /id="flame"/],
    ['b.html', /<table>/, '-stime'],
    ['a.cpuprofile', /"functionName":"thirty"/],
  ]
  for (const [name, content, ...flags] of formats) {
    assert.equal((await profile(['--output', name, ...flags, 'exits.js'])).stdout, '')
    assert.match(fs.readFileSync(join(cwd, name), 'latin1'), content)
  }
})

test('reports after process.exit, a throw and a rejection', async () => {
  for (const [script, expected] of Object.entries({ 'exits.js': 3, 'throws.js': 1, 'rejects.js': 1 })) {
    const { code, stdout, stderr } = await profile(['-f1', script])
    assert.deepEqual([code, row(stdout, 'thirty').calls], [expected, 1])
    assert.equal(stderr.includes('Error: out of stock'), expected === 1)
  }
})

test('reports after Ctrl-C, in a busy loop too, and dies of it as the script did', async () => {
  for (const script of ['loops.js', 'idles.js', 'reraises.js']) {
    assert.equal(await interrupt(script, 'SIGINT', { group: true }), 'SIGINT', script)
  }
})

test('passes on a signal that was sent to it alone', async () => {
  assert.equal(await interrupt('loops.js', 'SIGTERM'), 'SIGTERM')
})

test('lets a script handle Ctrl-C, which it hears once', async () => {
  for (const group of [true, false]) assert.equal(await interrupt('handles.js', 'SIGINT', { group }), 11)
})

test(
  'interrupts a busy loop on Node 24',
  async () =>
    assert.equal(await interrupt('loops.js', 'SIGINT', { group: true, execPath: nodeBinary(24) }), 'SIGINT'),
  { skip: needs.nodes },
)

test('says so when the script was killed outright', async () => {
  const { signal, stderr } = await profile(['killed.js'])
  assert.equal(signal, 'SIGKILL')
  assert.match(stderr, /there is no profile/)
})

test('keeps the report when the pattern is too slow', async () => {
  const { stdout, stderr } = await profile(['-p', '^(((.*)*)*.*.*.*.*.*.*)*!$', 'exits.js'])
  assert.match(stderr, /"--pattern" backtracks/)
  assert.equal(row(stdout, 'thirty').calls, 1)
})

test('refuses a bad command line before the script runs', async () => {
  const mistakes = [
    [[], 2, /name the script/],
    [['missing.js'], 2, /"missing.js" is neither a file nor/],
    [['-s', 'tme', 'self.js'], 2, /"--sort" must be .* Did you mean "time"/],
    [['-f', '2', 'self.js'], 2, /"--fraction" must be/],
    [['-o', 'a.png', 'self.js'], 2, /"--output" must be one of .pdf/],
    [['--nonsense', 'self.js'], 2, /--nonsense/],
    [['-o', 'self.js/a.txt', 'self.js'], 1, /self\.js/],
  ]
  for (const [args, expected, message] of mistakes) {
    const { code, stdout, stderr } = await profile(args)
    assert.deepEqual([code, stdout], [expected, ''], args.join(' '))
    assert.match(stderr, message)
  }
})

test.run()
