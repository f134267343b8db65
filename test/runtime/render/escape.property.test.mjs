import assert from 'node:assert/strict'
import fc from 'fast-check'
import { escapeHtml, escapeValue } from '../../../dist/runtime/render/escape.js'
import { pageRules } from '../../../dist/runtime/render/options.js'
import { property } from '../../support/property.mjs'
import { suite } from '../../support/suite.mjs'
import { browserSuite, dumpOf, pageOf, reportOf } from './pages.mjs'

const pieces = [
  ...'<>&"\'`\\ \t\n\r\0\x1b\x7f\x85\u00a0\u00ad\u200b\u200d\u2028\u202e\u2066\ufeff\u3164\u{e0041}',
  ...[
    '\ud800',
    '\udc00',
    '</script>',
    '</template>',
    '<!--',
    '<img src=x>',
    '&amp;',
    '\\u0000',
    '$&',
    '👩‍💻',
    'שלום',
  ],
]
const text = fc.string({
  unit: fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'binary', maxLength: 2 })),
})

const plain = suite('escaping')

plain('leaves no markup, control or bidi character', () =>
  property(
    [text],
    (given) => {
      for (const html of [escapeHtml(given), escapeValue(given).replace(/<\/?u>/g, '')]) {
        assert.doesNotMatch(
          html,
          /[<>"']|&(?!(amp|lt|gt|quot|#39|#13);)|(?![\t\n])[\p{Cc}\p{Cs}\p{Bidi_C}\u200b]/u,
        )
      }
    },
    { runs: 2000 },
  ),
)

plain('spells out the invisible, and leaves emoji and other scripts alone', () => {
  assert.equal(escapeValue('a\u00a0\u{e0041}\r\n'), 'a<u>\\u00a0</u><u>\\u{e0041}</u><u>\\r</u>\n')
  assert.equal(escapeValue('👩‍💻 ❤️ שלום 日本 é'), '👩‍💻 ❤️ שלום 日本 é')
})

plain('no accepted colour can leave its declaration', () => {
  const part = fc.constantFrom(
    'rgb(',
    'url(',
    ')',
    '1',
    'red',
    '#fff',
    ' ',
    ';',
    '}',
    '/',
    '*',
    '<',
    '\\',
    '\n',
    '"',
  )
  return property(
    [fc.string({ unit: part, maxLength: 5 })],
    (color) => {
      if (pageRules.colors.fields.text.test(color))
        assert.match(color, /^(?!url\()[^;{}<*\\"\n()]+(\([^;{}<*\\"\n()]+\))?$/)
    },
    { runs: 3000 },
  )
})

plain.run()

const { test, show } = browserSuite('escaping in a browser')

test('any text stays text in every place of the page, and copies back exactly', async () => {
  const page = await show({ html: '' })
  const read = async (given) => {
    const frames = [{ name: given, file: `/${given}`, line: 1, column: 1, app: true }]
    const report = reportOf(
      { ...dumpOf({ [`k${given}`]: [given, new Map([[given, 1]])] }, `x${given}`), file: `f${given}` },
      {
        request: { method: given, url: given },
        response: { status: 302, location: `x:${given}` },
        error: { name: given, message: `m${given}`, stack: `s${given}`, frames },
        inspector: { url: given, durationMs: 1, queryCount: 1 },
      },
    )
    await page.setContent(pageOf(report).html)
    return page.evaluate(() => {
      let source
      navigator.clipboard.writeText = (copied) => {
        source = copied
      }
      document
        .querySelector('.tree summary')
        .dispatchEvent(new KeyboardEvent('keydown', { key: 'c', bubbles: true }))
      const elements = [...document.querySelectorAll(':not(u, q, h2 code span, .long, .long > *)')]
      return { source, outline: elements.map(({ localName }) => localName).join() }
    })
  }
  const { outline } = await read('plain')
  await property(
    [text],
    async (given) => {
      const found = await read(given)
      assert.equal(found.outline, outline)
      assert.deepEqual(new Function(`return ${found.source}`)(), {
        [`k${given}`]: [given, new Map([[given, 1]])],
      })
    },
    { runs: 40 },
  )
  assert.deepEqual(page.problems, [])
})

test('whitespace in a string is drawn as it is', async () => {
  const page = await show(pageOf(reportOf(dumpOf(['  a   b\t\n c ']))))
  assert.equal(await page.locator('q').innerText(), '  a   b\t\n c ')
})

test.run()
