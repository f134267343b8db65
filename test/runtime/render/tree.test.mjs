import assert from 'node:assert/strict'
import { axeViolations } from '../../support/browser.mjs'
import { browserSuite, dumpOf, line, openCount, pageOf, reportOf, styleOf } from './pages.mjs'

const { test, show } = browserSuite('page in a browser')

const nested = () => ({
  left: { inner: { leaf: 'needle one' } },
  right: { other: { twig: 'Needle two' } },
  count: 3,
})
const open = (value, options, context) =>
  show(pageOf(reportOf(dumpOf(value)), { openDepth: 1, ...options }), context)
const focusedKey = (page) =>
  page.evaluate(() => document.activeElement.querySelector(':scope > b')?.textContent ?? 'root')

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key)
}

test('folds a node, a subtree, a level and all, under its own policy', async () => {
  const page = await open(nested())
  const button = (name) => page.getByRole('button', { name, exact: true })
  const steps = [
    [() => line(page, 'left').click(), 2],
    [() => line(page, 'left').click(), 1],
    [() => line(page, 'left').click({ modifiers: ['Control'] }), 3],
    [() => line(page, 'left').click({ modifiers: ['Meta'] }), 1],
    [() => line(page, 'left').click({ modifiers: ['Shift'] }), 3],
    [() => button('+ Level').click(), 5],
    [() => button('− Level').click(), 3],
    [() => button('Collapse all').click(), 0],
    [() => button('Expand all').click(), 5],
  ]
  for (const [act, count] of steps) {
    await act()
    assert.equal(await openCount(page), count, String(act))
  }
  assert.deepEqual(page.problems, [])
})

test('its policy refuses any other script, and it fetches nothing', async () => {
  const { html, csp } = pageOf(reportOf(dumpOf(1)))
  const page = await show({ html: html.replace('<main>', '<main><script>window.ran = true</script>'), csp })
  assert.equal(await page.evaluate(() => window.ran), undefined)
  assert.equal(page.problems.length, 1)
  assert.equal(await page.evaluate(() => performance.getEntriesByType('resource').length), 0)
})

test('the late rows of a long dump read as the first do', async () => {
  const sample = () => ({
    text: 'a\u200b<',
    empty: '',
    id: 1.5,
    on: false,
    none: null,
    list: [1n, [], {}],
    when: new Date(0),
    'a b': undefined,
  })
  const page = await open(Array.from({ length: 60 }, sample))
  const records = page.locator('.tree > li > details > ul > li')
  await records.last().getByText('boolean').waitFor({ state: 'attached' })
  const [first, last] = await Promise.all([records.first(), records.last()].map((row) => row.innerHTML()))
  assert.equal(last.replace('59', '0'), first)
})

test('a closed node gives a glimpse of its rows', async () => {
  const page = await open({ item: { id: 1, tags: ['a'], name: 'Ada' }, list: [{ id: 1 }, 2] })
  assert.equal(await line(page, 'list').getAttribute('data-preview'), '{id: 1}, 2')
  assert.equal(await line(page, 'item').getAttribute('data-preview'), 'id: 1, tags: […], name: "Ada"')
})

test('search opens the way to hits, steps through them and tidies up', async () => {
  const page = await open(nested())
  const status = page.locator('output')
  await press(page, '/')
  await page.keyboard.type('needle')
  await status.getByText('1 of 2').waitFor()
  assert.deepEqual(await page.locator('mark:visible').allTextContents(), ['needle', 'Needle'])
  await press(page, 'Enter')
  assert.equal(await page.locator('mark.current').textContent(), 'Needle')
  await press(page, 'Escape')
  assert.equal(await focusedKey(page), 'twig')
  assert.equal(await page.locator('mark').count(), 0)
  assert.equal(await line(page, 'leaf').isVisible(), false)
  for (const query of ['string', '.*(']) {
    await page.getByRole('searchbox').fill(query)
    await press(page, 'Enter')
    assert.equal(await status.textContent(), 'No match')
  }
})

test('search reaches the last of 10,000 values', async () => {
  const rows = Array.from({ length: 2500 }, (_, id) => ({ id, code: `c${id}x`, on: true }))
  const page = await show(pageOf(reportOf(dumpOf(rows, 'rows', { maxItems: 2500 }))))
  await press(page, 'e')
  assert.equal(await openCount(page), 2501)
  await page.getByRole('searchbox').fill('c2499x')
  await page.waitForFunction(() => {
    const box = document.querySelector('mark')?.getBoundingClientRect()
    return box?.top > 0 && box.bottom < innerHeight
  })
  await page.getByRole('searchbox').fill('true')
  await page.getByText('1 of 1000+').waitFor()
})

test('the keyboard reaches everything', async () => {
  const page = await open(nested(), { showToolbar: false, showLocations: false })
  assert.equal(await page.getByRole('searchbox').isVisible(), false)
  const steps = [
    [['Tab'], 'root', 1],
    [['ArrowDown'], 'left', 1],
    [['ArrowRight', 'ArrowRight'], 'inner', 2],
    [['Enter', 'ArrowDown'], 'leaf', 3],
    [['ArrowDown', 'Space'], 'right', 4],
    [['ArrowUp', 'ArrowLeft', 'ArrowLeft'], 'inner', 3],
    [['1'], 'left', 1],
    [['*'], 'left', 3],
    [['End'], 'count', 3],
    [['e', '-'], 'count', 3],
    [['+', 'Home'], 'root', 5],
    [['End', '0'], 'root', 0],
  ]
  for (const [keys, key, count] of steps) {
    await press(page, ...keys)
    assert.deepEqual([await focusedKey(page), await openCount(page)], [key, count], keys.join())
  }
  await press(page, '/')
  assert.equal(await page.locator('input:focus').isVisible(), true)
})

test('a repeated object lights its twins, and leads to the one spelled out', async () => {
  const shared = { id: 1 }
  const page = await show(
    pageOf(reportOf([dumpOf({ a: shared, b: shared, c: shared, d: {} }), dumpOf([shared, shared])])),
  )
  const lit = () => page.locator('[data-twin] > b').allTextContents()
  await line(page, 'b').hover()
  assert.deepEqual(await lit(), ['a', 'b', 'c'])
  assert.notEqual(
    await styleOf(line(page, 'a'), 'background-color'),
    await styleOf(line(page, 'd'), 'background-color'),
  )
  await line(page, 'd').hover()
  assert.deepEqual(await lit(), [])
  await line(page, 'c').click()
  assert.equal(await focusedKey(page), 'a')
})

test('a long string opens to its full height', async () => {
  const page = await open({ text: 'line\n'.repeat(20) })
  const height = async () => (await line(page, 'text').boundingBox()).height
  assert.ok((await height()) < 60)
  await line(page, 'text').click()
  assert.ok((await height()) > 400)
})

test('follows the system theme, or is forced, and takes colours', async () => {
  const colors = { string: { light: 'rgb(1, 2, 3)', dark: '#fafbfc' }, background: 'teal' }
  const [light, dark] = ['rgb(1, 2, 3)', 'rgb(250, 251, 252)']
  for (const [theme, expected] of Object.entries({
    auto: [light, dark],
    light: [light, light],
    dark: [dark, dark],
  })) {
    const page = await open('text', { theme, colors })
    for (const [index, colorScheme] of ['light', 'dark'].entries()) {
      await page.emulateMedia({ colorScheme })
      assert.equal(await styleOf(page.locator('q'), 'color'), expected[index])
    }
    assert.equal(await styleOf(page.locator('body'), 'background-color'), 'rgb(0, 128, 128)')
  }
})

test('every colour of text has AA contrast on every ground', async () => {
  const page = await open(1)
  const inks = 'text muted accent success warning danger key string number keyword type function'.split(' ')
  const grounds = 'background surface raised accent-tint success-tint warning-tint danger-tint'.split(' ')
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    await page.evaluate(
      (pairs) => {
        const samples = pairs.map(([ink, ground]) => {
          const sample = Object.assign(document.createElement('p'), { textContent: `${ink} on ${ground}` })
          Object.assign(sample.style, { color: `var(--${ink})`, background: `var(--${ground})` })
          return sample
        })
        document.querySelector('main').replaceChildren(...samples)
      },
      inks.flatMap((ink) => grounds.map((ground) => [ink, ground])),
    )
    assert.deepEqual(await axeViolations(page), [])
  }
})

test('reads and folds without JavaScript, with no dead controls', async () => {
  const page = await open(nested(), {}, { javaScriptEnabled: false })
  assert.equal(await line(page, 'leaf').isVisible(), false)
  await line(page, 'left').click()
  await line(page, 'inner').click()
  assert.equal(await line(page, 'leaf').innerText(), 'leaf: needle one string(10)')
  assert.equal(await page.locator('button, input').count(), 0)
})

test('passes axe in both themes, and fits a phone', async () => {
  class Cart {
    #total = 1n
    items = new Map([[{}, new Set([null])]])
    self = this
    note = `zero\u200bwidth ${'x'.repeat(200)}`
    total() {
      return this.#total
    }
  }
  const frames = [true, false].map((app) => ({ name: 'pay', file: '/srv/pay.js', line: 1, column: 1, app }))
  const report = reportOf(dumpOf(new Cart(), 'await load("cart", 1)'), {
    dropped: 2,
    response: { status: 302, location: '/login' },
    error: { name: 'Error', message: 'No', stack: 'Error: No', frames },
    inspector: { url: '/_dumpdie', durationMs: 1, queryCount: 2 },
  })
  for (const colorScheme of ['light', 'dark']) {
    const page = await show(pageOf(report), { colorScheme })
    await page.getByRole('searchbox').fill('total')
    await press(page, 'Enter')
    await page.getByRole('button', { name: 'Expand all' }).click()
    await line(page, 'self').hover()
    assert.deepEqual(await axeViolations(page), [])
    // axe passes over text in the very colour of its ground, taking it to be hidden on purpose.
    const badge = page.locator('.call')
    assert.notEqual(await styleOf(badge, 'color'), await styleOf(badge, 'background-color'))
    await page.setViewportSize({ width: 340, height: 600 })
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340)
  }
})

test.run()
