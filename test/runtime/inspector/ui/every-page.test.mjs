import assert from 'node:assert/strict'
import { join } from 'node:path'
import { capture } from '../../../../dist/runtime/dump/capture.js'
import { captureDefaults } from '../../../../dist/runtime/dump/options.js'
import { axeViolations } from '../../../support/browser.mjs'
import { project } from '../../../support/project.mjs'
import { block, query, record } from '../store/records.mjs'
import { frame, message, outgoing, press, uiSuite } from './browsing.mjs'

const { test, ui } = uiSuite('every page of the UI')

/** A request that has one of everything, with `text` wherever text is recorded. */
function recordFullOf(text) {
  const file = join(project({ 'app.js': `// A comment\nconst a = find('b', 1)\n${text}\n` }), 'app.js')
  const frames = [frame(file, 2, { name: text }), frame(text, 1, { app: false })]
  const fields = { [text]: text }
  const asked = {
    sql: `SELECT max(1), '${text}', $1 -- ${text}`,
    params: [text],
    tables: [text],
    driver: text,
    stack: frames,
    block: 0,
  }
  return record(1, {
    path: `/${text}`,
    route: text,
    query: fields,
    durationMs: 300,
    queryCount: 4,
    queryMs: 250,
    hasError: true,
    hasNPlusOne: true,
    dumpCount: 1,
    request: message(
      null,
      { kind: 'multipart', note: text, parts: [{ name: text, filename: text, type: text }] },
      fields,
    ),
    response: message(
      JSON.stringify({ ...fields, n: [1, null] }),
      { kind: 'json', cut: true },
      { location: text },
    ),
    error: { name: text, message: text, stack: text, frames },
    queries: [
      query({ ...asked, error: text, plan: { text } }),
      query(asked),
      query(asked),
      query({ ...asked, durationMs: 200 }),
    ],
    queryGroups: [{ kind: 'duplicate', queries: [0, 1, 2], totalMs: 3, nPlusOne: { frame: frames[0] } }],
    blocks: [block(text, { file: text, error: text })],
    outgoing: [outgoing({ url: text, error: text, requestHeaders: fields })],
    dumps: [{ name: text, file: text, line: 1, column: 1, snapshot: capture(fields, captureDefaults) }],
  })
}

const pages = {
  '/?minQueryCount=1&hasNPlusOne=true': 'tbody tr',
  '/summary': '.chart',
  '/blocks': 'tbody tr',
  '/requests/r1?block=0&group=0#call-0': 'mark',
  '/requests/r1/queries/0': 'mark',
  '/blocks?q=nothing': '.state h2',
  '/requests/gone': '.state h1',
}

async function onEachPage(text, check) {
  const page = await ui.show('/', [recordFullOf(text)])
  for (const [path, ready] of Object.entries(pages)) {
    await page.goto(ui.url + path)
    await page.waitForSelector(ready)
    await check(page, path)
  }
  return page
}

test('axe finds nothing, in light and in dark', async () => {
  async function check(page, path) {
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme })
      assert.deepEqual(await axeViolations(page), [], `${path} in ${colorScheme}`)
    }
  }
  ui.store.noteDropped(1)
  const page = await onEachPage('tea', check)
  await press(page, 'Clear')
  await check(page, 'the dialog')
})

test('recorded text stays text, and never becomes a link to a script', async () => {
  const text = 'javascript:ran=1//"\'></code><img id=made src=x onerror=ran=1><script>ran=1</script>'
  await onEachPage(text, async (page, path) => {
    const found = await page.evaluate(() => ({
      ran: 'ran' in globalThis,
      made: document.querySelectorAll('#made, #app script').length,
      schemes: [...document.links]
        .map(({ protocol }) => protocol)
        .filter((scheme) => !/^(http|vscode):$/.test(scheme)),
    }))
    assert.deepEqual(found, { ran: false, made: 0, schemes: [] }, path)
    if (!/nothing|gone/.test(path)) assert.ok((await page.textContent('main')).includes(text), path)
  })
})

test('no page scrolls sideways, however long its words and narrow its window', async () => {
  await onEachPage('w'.repeat(300), async (page, path) => {
    for (const width of [340, 820, 1280]) {
      await page.setViewportSize({ width, height: 800 })
      const spilling = await page.evaluate(() =>
        [document.documentElement, ...document.querySelectorAll('.card')]
          .filter(({ scrollWidth, clientWidth }) => scrollWidth > clientWidth + 1)
          .map(({ outerHTML }) => outerHTML.slice(0, 90)),
      )
      assert.deepEqual(spilling, [], `${path} at ${width}`)
    }
  })
})

test.run()
