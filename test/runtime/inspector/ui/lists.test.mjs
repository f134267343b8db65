import assert from 'node:assert/strict'
import { block, range, record, T0 } from '../store/records.mjs'
import { eventually, paramsOf, press, shows, textsOf, uiSuite } from './browsing.mjs'

const { test, ui } = uiSuite('the lists and the summary of the UI')

const HOUR = 3_600_000
const PATHS = '.row-link code'
const mixed = () => [
  record(1, { path: '/b', route: '/b', durationMs: 30, queryCount: 2, queryMs: 9, dumpCount: 2 }),
  record(2, {
    path: '/d',
    durationMs: 10,
    queryCount: 21,
    queryMs: 3,
    hasNPlusOne: true,
    startedAt: T0 + HOUR,
  }),
  record(3, {
    path: '/a',
    method: 'POST',
    status: 404,
    durationMs: 20,
    startedAt: T0 + 2 * HOUR,
    aborted: true,
  }),
  record(4, {
    path: '/c',
    status: 500,
    hasError: true,
    durationMs: 400,
    queryCount: 1,
    queryMs: 300,
    startedAt: Date.now(),
  }),
]

test('an empty list says what to do, and fills as requests end', async () => {
  const page = await ui.show('')
  await shows(page, '.state h2', ['No requests yet'])
  await ui.server.request('/first')
  await shows(page, PATHS, ['/first'])
  await press(page, 'Live')
  await ui.server.request('/second')
  await shows(page, '.page-head a', ['Show 1 new request'])
  assert.deepEqual(await textsOf(page, PATHS), ['/first'])
  await page.click('.page-head a')
  await shows(page, PATHS, ['/second', '/first'])
})

test('each column sorts, by the address, and Back undoes it', async () => {
  const page = await ui.show('/', mixed())
  await shows(page, '.titled', [
    'GET /c /items/:id error slow query',
    'POST /a /items/:id aborted',
    'GET /d /items/:id N+1',
    'GET /b 2 dumps',
  ])
  const orders = [
    ['Path', 'abcd'],
    ['Path', 'dcba'],
    ['Time', 'cbad'],
    ['Queries', 'dbca'],
    ['SQL time', 'cbda'],
    ['When', 'cadb'],
  ]
  const paths = (letters) => [...letters].map((letter) => `/${letter}`)
  for (const [column, letters] of orders) {
    await press(page, column)
    await shows(page, PATHS, paths(letters))
  }
  await page.goBack()
  assert.deepEqual(paramsOf(page), { sort: 'queryMs', order: 'desc' })
  await shows(page, PATHS, paths('cbda'))
  await page.reload()
  await shows(page, PATHS, paths('cbda'))
  await shows(page, '[aria-sort="descending"]', ['SQL time'])
})

test('each filter narrows the list and is kept in the address', async () => {
  const page = await ui.show('/', mixed())
  await press(page, 'More')
  const fill = (label, text) => () => page.getByLabel(label, { exact: true }).fill(text)
  const choose = (name, value) => () => page.getByRole('combobox', { name, exact: true }).selectOption(value)
  const cases = [
    [fill('Search', '/D'), { q: '/D' }, ['/d']],
    [choose('Method', 'POST'), { method: 'POST' }, ['/a']],
    [choose('Status class', '5xx'), { status: '5xx' }, ['/c']],
    [choose('Period', '1h'), { last: '1h' }, ['/c']],
    [fill('Status code', '404'), { status: '404' }, ['/a']],
    [fill('Route', '/b'), { route: '/b' }, ['/b']],
    [fill('Exact path', '/a'), { path: '/a' }, ['/a']],
    [fill('Min. time, ms', '29.5'), { minDurationMs: '29.5' }, ['/c', '/b']],
    [fill('Min. queries', '2'), { minQueryCount: '2' }, ['/d', '/b']],
    [fill('Min. SQL time, ms', '10'), { minQueryMs: '10' }, ['/c']],
    [fill('From', '2026-01-01T02:00'), { from: String(T0 + 2 * HOUR) }, ['/c', '/a']],
    [fill('To', '2026-01-01T01:00'), { to: String(T0 + HOUR) }, ['/b']],
    [() => press(page, 'N+1'), { hasNPlusOne: 'true' }, ['/d']],
    [() => press(page, 'Failed'), { failed: 'true' }, ['/c']],
    [() => press(page, 'Dumps'), { hasDumps: 'true' }, ['/b']],
    [() => press(page, 'Aborted'), { aborted: 'true' }, ['/a']],
    [() => press(page, 'Profiled'), { hasProfile: 'true' }, []],
  ]
  for (const [act, params, paths] of cases) {
    await act()
    await shows(page, PATHS, paths)
    assert.deepEqual(paramsOf(page), params)
    await page.click('text=Reset')
    await shows(page, PATHS, ['/c', '/a', '/d', '/b'])
    const values = await page
      .locator('.filters :is(input, select)')
      .evaluateAll((all) => all.map(({ value }) => value))
    assert.equal(values.join(''), '')
  }
  await page.goto(`${ui.url}/requests?q=items&minQueryCount=2&utm=unknown`)
  await shows(page, PATHS, ['/d'])
  assert.equal(await page.getByLabel('Min. queries').inputValue(), '2')
})

test('a wrong parameter is named, and can be reset', async () => {
  const page = await ui.show('/?sort=colour', mixed())
  assert.match(await page.getByRole('alert').innerText(), /"sort" must be one of/)
  await page.click('text=Reset')
  await shows(page, PATHS, ['/c', '/a', '/d', '/b'])
})

test('pages hold still while requests arrive, and Back returns to the same place', async () => {
  const page = await ui.show(
    '/',
    range(0, 120).map((n) => record(n)),
  )
  await shows(page, '.pager span', ['1–50 of 120'])
  await press(page, 'Next')
  await ui.add([record(120)])
  await shows(page, '.page-head a', ['Show 1 new request'])
  await shows(
    page,
    PATHS,
    range(20, 70)
      .reverse()
      .map((n) => `/items/${n}`),
  )
  await page.locator('tbody tr').last().scrollIntoViewIfNeeded()
  const scrolled = await page.evaluate(() => scrollY)
  assert.ok(scrolled > 500)
  await page.locator('tbody tr time').last().click()
  await shows(page, 'h1', ['GET /items/20'])
  assert.equal(await page.title(), 'GET /items/20 · dumpdie')
  await page.goBack()
  await shows(page, '.pager span', ['51–100 of 120'])
  await eventually(async () => assert.equal(await page.evaluate(() => scrollY), scrolled))
  await press(page, 'Previous')
  await shows(page, '.pager span', ['1–50 of 121'])
})

test('blocks are sorted and filtered across requests, and lead to their row of the timeline', async () => {
  const many = range(0, 40).map((n) => block('filler', { startMs: n, durationMs: 0.5 }))
  const page = await ui.show('/blocks?minDurationMs=1', [
    record(1, { blocks: [...many, block('render', { startMs: 50, durationMs: 9 })] }),
    record(2, {
      blocks: [block('charge', { durationMs: 4, error: 'Declined' }), block('mail', { durationMs: 6 })],
    }),
  ])
  await press(page, 'Time')
  await shows(page, '.titled', ['render src/app.js:7', 'mail src/app.js:7', 'charge threw src/app.js:7'])
  await press(page, 'Failed')
  await shows(page, PATHS, ['charge'])
  await press(page, 'Failed')
  await page.getByLabel('Search').fill('rend')
  await shows(page, PATHS, ['render'])
  await page.click('.row-link')
  await shows(page, '.lane[aria-current] b', ['render'])
})

test('the summary gives counts, percentiles, leaders and a chart, each leading to its requests', async () => {
  const page = await ui.show('/summary')
  await shows(page, '.state h2', ['No requests yet'])
  await ui.add([
    ...range(1, 21).map((n) => record(n, { durationMs: n, queryCount: 9, queryMs: 0.5 })),
    record(21, {
      path: '/lost',
      route: null,
      status: 500,
      durationMs: 900,
      queryCount: 1,
      queryMs: 50,
      startedAt: T0 + HOUR,
    }),
  ])
  await shows(page, '.facts b', ['21', '1', '11.0 ms', '20.0 ms', '181', '60.0 ms'])
  assert.deepEqual(await textsOf(page, '.board .lane'), [
    ...['GET /lost 900 ms', 'GET /items/:id 19.0 ms'],
    ...['GET /lost 50.0 ms', 'GET /items/:id 0.50 ms'],
    ...['GET /items/:id 9', 'GET /lost 1'],
  ])
  assert.equal((await textsOf(page, 'tbody tr'))[0], 'GET /items/:id 20 – 10.0 ms 19.0 ms 20.0 ms 9 0.50 ms')
  await press(page, 'p95')
  await shows(page, `tbody ${PATHS}`, ['/lost', '/items/:id'])
  await page.click('tbody .row-link')
  await shows(page, '.page-head p', ['1 matching'])
  await page.goBack()
  await page.focus('.plot a[tabindex="0"]')
  await page.keyboard.press('ArrowLeft')
  await shows(page, '.over-time .panel-head p', ['Jan 1, 00:00:00 · 20 requests · p50 10.0 ms · p95 19.0 ms'])
  await page.keyboard.press('Enter')
  await shows(page, '.page-head p', ['20 matching'])
})

test('the summary tells a route from what was answered ahead of it', async () => {
  const cart = (n, route) => record(n, { path: '/cart', route })
  const page = await ui.show('/summary', [cart(1, '/cart'), cart(2, '/cart'), cart(3, null)])
  await shows(page, 'tbody .row-link', ['GET /cart', 'GET /cart (no route)'])
})

test('the keyboard alone searches, moves, opens and clears', async () => {
  const page = await ui.show('/', mixed())
  await shows(page, PATHS, ['/c', '/a', '/d', '/b'])
  for (const key of ['j', 'j', 'j', 'k', 'Enter']) await page.keyboard.press(key)
  await shows(page, 'h1', ['POST /a'])
  assert.equal(await page.evaluate(() => document.activeElement.id), 'main')
  await page.goBack()
  await page.waitForSelector('.filters')
  await page.keyboard.type('/jk')
  await shows(page, '.state h2', ['No request matches'])
  assert.deepEqual(paramsOf(page), { q: 'jk' })

  await page.focus('.top > div > button')
  for (const key of ['Enter', 'Enter']) await page.keyboard.press(key)
  assert.equal((await ui.store.list()).total, 4, 'Cancel has the focus first')
  for (const key of ['Enter', 'Tab', 'Enter']) await page.keyboard.press(key)
  await shows(page, '.state h2', ['No requests yet'])
  assert.equal((await ui.store.list()).total, 0)
})

test('drops and a lost connection are shown, and the page comes back by itself', async () => {
  const page = await ui.show('/', mixed())
  await shows(page, PATHS, ['/c', '/a', '/d', '/b'])
  await page.context().setOffline(true)
  await shows(page, '.faults b', ['Not connected.'])
  assert.equal((await textsOf(page, PATHS)).length, 4)
  await page.click('text=Summary')
  await shows(page, '.state h2', ['This could not be loaded'])
  ui.store.noteDropped(3)
  await page.context().setOffline(false)
  await shows(page, '.faults b', ['3 requests dropped'])
  await page.waitForSelector('.chart')
})

test.run()
