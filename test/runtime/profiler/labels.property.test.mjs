import assert from 'node:assert/strict'
import { inflateSync } from 'node:zlib'
import fc from 'fast-check'
import { drawCallGraph } from '../../../dist/runtime/profiler/graph/draw.js'
import { spellInLatin } from '../../../dist/runtime/profiler/graph/drawing.js'
import { functionLabel } from '../../../dist/runtime/profiler/graph/labels.js'
import { renderPdf } from '../../../dist/runtime/profiler/graph/pdf.js'
import { renderSvg } from '../../../dist/runtime/profiler/graph/svg.js'
import { functionStats } from '../../../dist/runtime/profiler/stats.js'
import { safeName } from '../../../dist/runtime/profiler/views/cpuprofile.js'
import { renderView } from '../../../dist/runtime/profiler/views.js'
import { property } from '../../support/property.mjs'
import { suite } from '../../support/suite.mjs'
import { madeProfile } from './support.mjs'

const test = suite('function names stay text')
const awkward = [
  '</text>',
  '</script>',
  '<!--',
  ']]>',
  '"];',
  '\\',
  ') Tj',
  '&',
  '\0',
  '\n',
  '\x1b[2J',
  '\ud800',
  '\uffff',
  '\u202e',
  '../',
]
const unit = fc.oneof(
  fc.constantFrom(...awkward),
  fc.string({ unit: 'binary', maxLength: 2 }),
  fc.string({ maxLength: 3 }),
)
const text = fc.string({ unit, minLength: 1, maxLength: 8 }).map((each) => `f${each}`)

const named = (name) =>
  madeProfile([[name, -1, 10, { file: name, path: `/${name}` }]], {
    title: name,
    outcome: name,
    notes: [name],
  })

function drawingOf(name) {
  const lines = functionLabel(functionStats(named(name))[0], 10)
  return {
    title: name,
    width: 9,
    height: 9,
    shapes: lines.map((line) => ({ kind: 'text', at: [0, 0], ...line })),
  }
}

const tagsOf = (markup) => markup.match(/<[^\s>]*/g).join()

test('in SVG', () =>
  property([text], (name) => {
    const svg = renderSvg(drawingOf(name))
    assert.equal(tagsOf(svg), tagsOf(renderSvg(drawingOf('plain'))))
    assert.doesNotMatch(
      svg,
      /&(?!(amp|lt|gt|quot|#39|#13);)|[^\t\n -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u,
    )
  }))

test('in a PDF, where each character is drawn or spelled', () =>
  property([text], (name) => {
    const pdf = renderPdf(drawingOf(name))
    const stream = inflateSync(pdf.subarray(pdf.indexOf('stream\n') + 7)).toString()
    const operators = stream
      .replace(/\/Span << \/ActualText <\w+> >> BDC | EMC|<\w*>|[-\d.]+/g, '')
      .split(/\s+/)
    assert.equal(
      operators
        .join(' ')
        .trim()
        .replace(/ BT rg \/(Bold|Plain) Tf Tm Tj ET/g, ''),
      'cm',
    )
    const plain = name.replaceAll('\\', '')
    const unspelled = spellInLatin(plain).replace(/\\u(?:\{(\w+)\}|(\w{4}))/g, (_, long, short) =>
      String.fromCodePoint(Number.parseInt(long ?? short, 16)),
    )
    assert.equal(unspelled, plain)
  }))

test('through the layout of a whole graph', () =>
  property(
    [fc.uniqueArray(text, { minLength: 8, maxLength: 20 })],
    async (names) => {
      const { shapes, width, height } = await drawCallGraph(
        madeProfile(names.map((name, index) => [name, (index >> 1) - 1, 5])),
      )
      assert.equal(shapes.filter(({ kind }) => kind === 'box').length, names.length + 1)
      for (const [x, y] of shapes.flatMap(({ at, points }) => points ?? [at])) {
        assert.ok(x >= 0 && x <= width && y >= 0 && y <= height)
      }
    },
    { runs: 3 },
  ))

test('in the pages', async () => {
  for (const view of ['table', 'flame']) {
    const tags = async (name) => tagsOf((await renderView(named(name), view, { link: () => name })).body)
    const expected = await tags('plain')
    await property([text], async (name) => assert.equal(await tags(name), expected), { runs: 100 })
  }
})

test('in a terminal', () =>
  property([text], async (name) => {
    const lines = (await renderView(named(name), 'table', { format: 'text' })).body.split('\n')
    assert.equal(lines.length, 11)
    assert.doesNotMatch(lines.join(''), /[\p{Cc}\u202e]/u)
  }))

test('in the name of a file', () =>
  property([text], (name) => assert.match(safeName(name.repeat(20)), /^\w{1,80}$/)))

test.run()
