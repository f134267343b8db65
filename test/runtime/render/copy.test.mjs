import assert from 'node:assert/strict'
import { browserSuite, dumpOf, line, pageOf, reportOf } from './pages.mjs'

const { test, show } = browserSuite('copying')

const open = (dumps) => show(pageOf(reportOf(dumps), { openDepth: Infinity }))
const evaluate = (source, user) => new Function('user', `return (${source})`)(user)

async function copied(page, row, key) {
  await page.evaluate(() => document.querySelector('.toast').replaceChildren())
  await row.evaluate((element) => {
    element.tabIndex = -1
    element.focus()
  })
  await page.keyboard.press(key)
  await page.locator('.toast:not(:empty)').waitFor()
  return page.evaluate(() => navigator.clipboard.readText())
}

const roots = (page) => page.locator('.tree > li:not(:has(> details)), .tree > li > details > summary').all()
const rowOf = (page, number) => page.locator(`.tree li:has(> var:text-is("${number}"))`)

test('the buttons on a row copy its value and its path', async () => {
  const page = await open(dumpOf({ address: { city: 'Turin', zip: [1, 2] } }))
  for (const [name, text] of [
    ['Copy value', '{ city: "Turin", zip: [1, 2] }'],
    ['Copy path', 'user.address'],
  ]) {
    await line(page, 'address').hover()
    await page.getByRole('button', { name }).click()
    await page.getByText(`Copied ${text}`).waitFor()
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), text)
  }
})

test('copies where there is no clipboard API', async () => {
  const page = await open(dumpOf({ city: 'Turin' }))
  await page.evaluate(() => {
    navigator.clipboard.writeText = undefined
  })
  assert.equal(await copied(page, line(page, 'city'), 'c'), '"Turin"')
})

test('each path reads its value', async () => {
  class Shop {
    static opened = 101
    name = 'shop'
  }
  const user = {
    'a-b': { 'say "hi"\n': [102], '': 103, '007': 104, '#x': 105, 'zero\u200b': 106, 'Symbol(a)': 107 },
    map: new Map([
      ['k', 108],
      [1, 109],
      ['1', 110],
      [{ id: 111 }, 112],
      [undefined, 113],
      [5n, 114],
      [Symbol('s'), 115],
      [NaN, 116],
    ]),
    set: new Set(['first', { id: 117 }, 118]),
    [Symbol('own')]: 119,
    [Symbol.toPrimitive]: 120,
    [Symbol.for('known')]: 121,
    shop: new Shop(),
    // biome-ignore lint/suspicious/noSparseArray: holes must not shift the index
    sparse: Object.assign([, , 122], { extra: 123 }),
    error: new Error('no', { cause: 124 }),
    bytes: [Uint8Array.of(125).buffer, new DataView(Uint8Array.of(126).buffer)],
    [Symbol()]: 127,
  }
  const page = await open(dumpOf(user))
  await page.keyboard.press('e')
  for (let number = 101; number <= 127; number++) {
    const path = await copied(page, rowOf(page, number), 'p')
    assert.equal(evaluate(path, user), number, path)
  }
  assert.equal(await copied(page, rowOf(page, 108), 'p'), 'user.map.get("k")')
})

test('paths keep the indices of an indexRange', async () => {
  const list = Array.from({ length: 30 }, (_, index) => index + 100)
  const values = [list, new Set(list), new Map(list.map((number) => [{}, number]))]
  const page = await open(values.map((value) => dumpOf(value, 'user', { indexRange: [18, 21] })))
  const paths = []
  for (const row of await rowOf(page, 119).all()) paths.push(await copied(page, row, 'p'))
  assert.deepEqual(paths, ['user[19]', '[...user][19]', '[...user][19][1]'])
})

test('an expression at the root gains parentheses where it needs them', async () => {
  const names = {
    'req.body?.rows[a + 1].at(-1)': 'req.body?.rows[a + 1].at(-1).id',
    'get(") + (")': 'get(") + (").id',
    'await load()': '(await load()).id',
    'await(load())': '(await(load())).id',
    'a() ?? b()': '(a() ?? b()).id',
    '{ id }': '({ id }).id',
    'new User': '(new User).id',
    'user as User': '(user as User).id',
    'user // note': '(user // note\n).id',
  }
  const page = await open([...Object.keys(names), null].map((name) => dumpOf({ id: 1 }, name)))
  const paths = []
  for (const row of await rowOf(page, 1).all()) paths.push(await copied(page, row, 'p'))
  assert.deepEqual(paths, [...Object.values(names), 'value.id'])
})

test('a copied value evaluates to its equal', async () => {
  const shared = { id: 1 }
  const values = [
    [-0, NaN, -Infinity, 1e21, 10n, undefined, null, true, '', Symbol.iterator],
    ' a\r\n\t"\\u0000\0\ud800\u202e  ',
    'long\n'.repeat(100),
    { 'a b': {}, '': [], ['__proto__']: 1, 0: 2, '01': 3, shared, again: shared },
    new Map([
      ['a', new Set([1, [2]])],
      [{ key: 1 }, 2],
    ]),
    // biome-ignore lint/suspicious/noSparseArray: holes are what is copied
    [, 1, , ,],
    [new Date(5), /a\/[/]\n/giu, new URL('https://example.com/a?b=1')],
    [Buffer.from('hi'), Uint8Array.of(1).buffer, new Float64Array([1.5, -0]), new BigInt64Array([1n])],
    Object.assign(new TypeError('no\n"way"', { cause: [1] }), { code: 'E' }),
  ]
  const page = await open(values.map((value) => dumpOf(value)))
  for (const [index, row] of (await roots(page)).entries()) {
    const source = await copied(page, row, 'c')
    assert.deepEqual(evaluate(source), values[index], source)
  }
})

test('what no literal can say is a comment in valid code', async () => {
  class User {
    #secret = 1
    self = this
    list = [1, 2, 3, 4, 5, 6, 7, 8, 9]
    text = 'abcdefghijklmnop'
    deep = { a: { b: 1 } }
    run = (_end = '*/') => this.#secret
    get lazy() {
      return 1
    }
  }
  const page = await open(dumpOf(new User(), 'user', { maxItems: 8, maxString: 12, maxDepth: 2 }))
  const source = await copied(page, (await roots(page))[0], 'c')
  const list = [1, 2, 3, 4, 5, 6, 7, 8]
  assert.deepEqual(evaluate(source), {
    self: undefined,
    list,
    text: 'abcdefghijkl',
    deep: { a: undefined },
    run: undefined,
    lazy: undefined,
    '#secret': 1,
  })
  for (const note of ['circular', '1 more', '4 more characters', 'maxDepth', 'User'])
    assert.ok(source.includes(note), note)
})

test.run()
