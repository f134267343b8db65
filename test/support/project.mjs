import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { root } from '../../scripts/paths.mjs'

const made = []

/** Removes the folders that `project` made. Suites call it last. */
export function removeProjects() {
  for (const folder of made.splice(0)) fs.rmSync(folder, { recursive: true, force: true })
}

/**
 * Makes a user's project in a temporary folder, with `dumpdie` linked to this checkout.
 * `links` maps package names to folders below the checkout: `{ express: 'node_modules/express-4' }`.
 */
export function project(files = {}, links = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'dumpdie-test-')))
  made.push(folder)
  const place = (name) => {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true })
    return join(folder, name)
  }
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(place(name), content)
  for (const [name, target] of Object.entries({ dumpdie: '.', ...links })) {
    fs.symlinkSync(join(root, target), place(`node_modules/${name}`), 'junction')
  }
  return folder
}

/** Runs Node (or `command`) to its end and gives `{ code, signal, stdout, stderr }`. */
export async function run(args, { command = process.execPath, env, input, ...options } = {}) {
  const child = spawn(command, args, { timeout: 110_000, ...options, env: { ...process.env, ...env } })
  child.stdin.on('error', () => {}).end(input)
  const read = async (stream) => Buffer.concat(await stream.toArray()).toString()
  const [[code, signal], stdout, stderr] = await Promise.all([
    once(child, 'close'),
    read(child.stdout),
    read(child.stderr),
  ])
  return { code, signal, stdout, stderr }
}

/** Starts a server that prints its URL, and gives `{ url, stop }` once it has. */
export async function startServer(args, { command = process.execPath, env, ...options } = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, PORT: '0', ...env } })
  const closed = once(child, 'close')
  let output = ''
  const port = await new Promise((resolve, reject) => {
    const read = (chunk) => {
      output += chunk
      const found = /http:\/\/[\w.]+:(\d+)/.exec(output)
      if (found) resolve(found[1])
    }
    child.stdout.on('data', read)
    child.stderr.on('data', read)
    closed.then(() => reject(new Error(`The server ended before it listened:\n${output}`)), reject)
  })
  return { url: `http://127.0.0.1:${port}`, child, output: () => output, stop: () => child.kill() && closed }
}
