import assert from 'node:assert/strict'
import { run } from '../../../support/project.mjs'

/** What the targets call: a wait, and a query that the inspector records. */
export const database = `const { recordQuery } = require('dumpdie')
  exports.query = (sql) => recordQuery({ sql }, () => new Promise((done) => setTimeout(done, 20, 1)))`

/**
 * An app that imports its targets, then sets the option, runs `work` in one request and prints the record.
 * With `hidden` the targets are in no form that the loader could read.
 */
export const appSource = ({ imports, dynamic, work, hidden }) => `${imports}
  const dynamic = ${hidden ? `JSON.parse(decodeURIComponent("${encodeURIComponent(JSON.stringify(dynamic))}"))` : JSON.stringify(dynamic)}
  const handle = async (req, res) => res.end(JSON.stringify(await (async () => { ${work} })()))
  const server = http.createServer(dumpdie(handle, { inspector: { dynamic } })).listen(0, '127.0.0.1', async () => {
    const url = 'http://127.0.0.1:' + server.address().port
    const reply = await fetch(url)
    const result = await reply.json()
    const record = await (await fetch(url + '/_dumpdie/api/requests/' + reply.headers.get('x-dumpdie-id'))).json()
    console.log(JSON.stringify({ result, blocks: record.blocks }))
    process.exit()
  })`

export const ESM = `import http from 'node:http'\nimport { dumpdie } from 'dumpdie/http'\n`
export const COMMONJS = `const http = require('node:http')\nconst { dumpdie } = require('dumpdie/http')\n`
export const LOADER = ['--import', 'dumpdie/register']

/** `lines` has each block as `name file:line queries`, indented below its parent. */
export async function runApp(cwd, args, options) {
  const { code, stdout, stderr } = await run(['--no-warnings', ...args], { cwd, ...options })
  assert.equal(code, 0, stderr)
  const { result, blocks } = JSON.parse(stdout)
  const lines = blocks.map(
    ({ name, file, line, queryCount, parent, error, unfinished }) =>
      `${parent === null ? '' : '  '}${name} ${file}:${line} ${queryCount}${error ? ` ${error}` : ''}${unfinished ? ' unfinished' : ''}`,
  )
  return { result, blocks, lines, stderr }
}
