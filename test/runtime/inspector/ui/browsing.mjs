// What the tests of the UI share.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { openStore } from '../../../../dist/runtime/inspector/store/index.js'
import { adapters } from '../../../support/adapters.mjs'
import { launch, openPage } from '../../../support/browser.mjs'
import { needs } from '../../../support/needs.mjs'
import { project } from '../../../support/project.mjs'
import { listen } from '../../../support/server.mjs'
import { suite } from '../../../support/suite.mjs'

const PATIENCE_MS = 60_000

/**
 * A suite with a browser, and an app whose store is emptied before each test. `ui.show(path, records)` stores
 * the records and opens a page of the UI. A test fails if a page threw, or broke its policy.
 */
export function uiSuite(title, { handler = (_req, res) => res.end(), inspector } = {}) {
  const test = suite(title, { skip: needs.chromium, timeoutMs: 300_000 })
  const pages = []
  let browser
  const ui = {
    async visit(url, context) {
      const page = await openPage(browser, url, { timezoneId: 'UTC', ...context })
      page.setDefaultTimeout(PATIENCE_MS)
      pages.push(page)
      return page
    },
    async add(records) {
      for (const record of records) ui.store.add(record)
      await ui.store.list()
    },
    async show(path, records = [], context = {}) {
      await ui.add(records)
      return ui.visit(ui.url + path, context)
    },
  }
  test.before(async () => {
    ui.file = join(project(), 'data.db')
    ui.store = openStore({ store: ui.file })
    ui.server = await listen(adapters['Express 5'](handler, { inspector: { store: ui.file, ...inspector } }))
    ui.url = `${ui.server.url}/_dumpdie`
    browser = await launch()
  })
  test.before.each(() => ui.store.clear())
  test.after.each(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()))
    assert.deepEqual(
      pages.splice(0).flatMap(({ problems }) => problems),
      [],
    )
  })
  test.after(() => Promise.all([browser.close(), ui.server.close()]))
  return { test, ui }
}

/** Tries `check` until it stops throwing. */
export async function eventually(check) {
  const end = Date.now() + PATIENCE_MS
  for (;;) {
    try {
      return await check()
    } catch (error) {
      if (Date.now() > end) throw error
      await new Promise((resolve) => setTimeout(resolve, 25))
    }
  }
}

export const textsOf = async (page, selector) =>
  (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim())

/** Waits until the elements have these texts, with their white space evened out. */
export const shows = (page, selector, texts) =>
  eventually(async () => assert.deepEqual(await textsOf(page, selector), texts))

export const press = (page, name) => page.getByRole('button', { name, exact: true }).click()

export const paramsOf = (page) => Object.fromEntries(new URL(page.url()).searchParams)

export const message = (body, bodyInfo, headers = {}) => ({
  headers,
  body,
  bodyInfo: { size: Buffer.byteLength(body ?? ''), ...bodyInfo },
})

export const frame = (file, line, fields) => ({ name: 'load', file, line, column: 3, app: true, ...fields })

export const outgoing = (fields) => ({
  method: 'GET',
  url: 'http://rates.test/today',
  status: 200,
  startMs: 0,
  durationMs: 1,
  requestHeaders: { accept: 'text/csv' },
  responseHeaders: { etag: 'v7' },
  error: null,
  block: null,
  ...fields,
})
