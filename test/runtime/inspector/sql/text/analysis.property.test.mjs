import assert from 'node:assert/strict'
import fc from 'fast-check'
import { copyParams } from '../../../../../dist/runtime/inspector/sql/params.js'
import { analyze } from '../../../../../dist/runtime/inspector/sql/text/analysis.js'
import { findTables } from '../../../../../dist/runtime/inspector/sql/text/tables.js'
import { tokenize } from '../../../../../dist/runtime/inspector/sql/text/tokens.js'
import { property } from '../../../../support/property.mjs'
import { suite } from '../../../../support/suite.mjs'

const test = suite('SQL analysis, for any input')
const dialect = fc.constantFrom('postgres', 'mysql', 'sqlite', 'other')
const pieces =
  `select from join with recursive as update insert into delete using table on ( ) [ ] , . ; ' " \` \\ $ $$ $a$
  $1 ? :a :: -- # /* */ /*! e' 1e . a b \0 \ud800 é`.split(/ +/)
const soup = fc
  .array(fc.oneof(fc.constantFrom(...pieces, ' ', ' ', ' '), fc.string({ unit: 'binary', maxLength: 3 })), {
    size: 'medium',
  })
  .chain((parts) => fc.constantFrom(parts.join(''), parts.join(' ')))

test('never throws, and its tokens lie in order within the text', () =>
  property(
    [soup, dialect],
    (sql, kind) => {
      let at = 0
      for (const { start, end } of tokenize(sql, kind)) {
        assert.ok(at <= start && start < end && end <= sql.length)
        at = end
      }
      const { tables } = analyze(sql, kind)
      assert.equal(new Set(tables).size, tables.length)
    },
    { runs: 1000 },
  ))

test('looks at each token a bounded number of times', () =>
  property(
    [soup, dialect],
    (part, kind) => {
      const sql = part.repeat(100)
      const tokens = tokenize(sql, kind)
      let reads = 0
      const counted = new Proxy(tokens, {
        get(list, key) {
          reads++
          return list[key]
        },
      })
      findTables(sql, counted, kind)
      assert.ok(reads <= 15 * tokens.length + 1)
    },
    { runs: 50 },
  ))

test('gets through a long run of any one piece, where a quadratic reader would time out', () => {
  for (const [index, piece] of [...pieces, 'a.', '$a', 'from (', 'with a as(', '(1),'].entries()) {
    const sql = piece.repeat(200_000 / piece.length)
    assert.ok(analyze(sql, ['postgres', 'mysql', 'sqlite'][index % 3]).joins >= 0)
  }
})

test('is not misled by what a string or a comment holds', () =>
  property([soup, dialect], (text, kind) => {
    const escaped = kind === 'mysql' ? text.replaceAll('\\', '\\\\') : text
    const sql = `select * from a where x = '${escaped.replaceAll("'", "''")}' -- ${text.replace(/[\r\n]/g, '')}\n union select * from b`
    assert.deepEqual(analyze(sql, kind), analyze('select * from a where x = 1 union select * from b', kind))
  }))

test('makes plain JSON of any parameters', () => {
  const all = {
    withBigInt: true,
    withDate: true,
    withMap: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    stringUnit: 'binary',
  }
  return property([fc.anything(all)], (values) => {
    const json = JSON.stringify(copyParams(values))
    assert.match(json, /^[[{]/)
    assert.equal(JSON.stringify(JSON.parse(json)), json)
  })
})

test.run()
