import assert from 'node:assert/strict'
import { join } from 'node:path'
import { build } from 'esbuild'
import fc from 'fast-check'
import { tokenize } from '../../../../dist/runtime/inspector/sql/text/tokens.js'
import { root } from '../../../../scripts/paths.mjs'
import { property } from '../../../support/property.mjs'
import { suite } from '../../../support/suite.mjs'

// Browser code reaches dist/ only inside its page's bundle.
const { outputFiles } = await build({
  stdin: {
    contents: ['sql', 'json', 'pieces'].map((name) => `export * from './${name}'`).join('\n'),
    resolveDir: join(root, 'runtime/inspector/ui/browser/text'),
  },
  bundle: true,
  format: 'esm',
  write: false,
})
const { formatSql, sqlPieces, formatJson, jsonPieces, scriptPieces, shellPieces } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
)

const test = suite("the UI's formatting")
const textOf = (pieces) => pieces.map(([text]) => text).join('')
const madeOf = (...fragments) =>
  fc
    .array(fc.oneof(fc.constantFrom(...fragments), fc.string({ maxLength: 2 })), {
      maxLength: 60,
      size: 'max',
    })
    .map((all) => all.join(''))

test('SQL gets a line for each clause, and for each item of a long one', () => {
  const statements = [
    `with recent as (
  select id
  from orders
  where day > now() - interval '1  day'
)
select
  "o"."id",
  count(l.id) as lines,
  extract(year from o.day),
  (
    select max(cents)
    from refunds
  ) as most
from orders o
left outer join order_lines l on l.order_id = o.id
where o.total between $1 and $2
  and (o.state = $3 or o.state is null)
  and o.a is distinct from o.b
group by 1, 2
order by left(o.name, 1) desc
limit 20 for update`,
    'INSERT INTO mail (a, b)\nVALUES ($1, $2)\nON CONFLICT (a) DO UPDATE\nSET b = $2\nRETURNING id',
    'BEGIN;\nDELETE FROM t /* old */ \nWHERE t.order = 1;\nCOMMIT',
  ]
  for (const expected of statements) {
    const sql = expected
      .replace(/\(\n */g, '(')
      .replace(/\n *\)/g, ')')
      .replace(/ ?\n */g, ' ')
    assert.equal(textOf(formatSql({ sql, dialect: 'postgres' })), expected)
  }
})

test('a line break never makes a comment of two minus signs', () =>
  assert.equal(textOf(formatSql({ sql: '1--select', dialect: 'mysql' })), '1--select'))

test('formatting any SQL keeps every token and comment', () => {
  const sql = madeOf(
    'select ',
    ' from ',
    ' where ',
    ' and ',
    ' join ',
    '(',
    ')',
    ',',
    ';',
    "'",
    '"',
    '`',
    '$1',
    '$$',
    '?',
    '-- ',
    '--',
    '#',
    '/*',
    '*/',
    '\n',
    '\u00a0',
    ' ',
    '1.5',
    '\\',
  )
  return property(
    [sql, fc.constantFrom('postgres', 'mysql', 'sqlite', 'other')],
    (sql, dialect) => {
      const formatted = textOf(formatSql({ sql, dialect }))
      const tokensOf = (text) => tokenize(text, dialect).map(({ start, end }) => text.slice(start, end))
      assert.deepEqual(tokensOf(formatted), tokensOf(sql))
      assert.equal(formatted.replace(/[ \n]/g, ''), sql.replace(/[ \n]/g, ''))
      assert.equal(textOf(sqlPieces({ sql, dialect })), sql)
    },
    { runs: 2000 },
  )
})

test('JSON is laid out as JSON.stringify does it, and any start of it as a start of that', () =>
  property([fc.jsonValue({ maxDepth: 5 }), fc.nat()], (value, cut) => {
    const [json, expected] = [JSON.stringify(value), JSON.stringify(value, null, 2)]
    assert.equal(textOf(formatJson(json)), expected)
    assert.equal(textOf(formatJson(JSON.stringify(value, null, '\t'))), expected)
    assert.ok(expected.startsWith(textOf(formatJson(json.slice(0, cut % json.length)))))
  }))

test('values that are parted only by white space stay apart', () =>
  assert.equal(textOf(formatJson('1 2\n{}\n[]')), '1 2\n{}\n[]'))

test('colouring changes no text', () =>
  property([madeOf('"', "'", '`', '\\', '//', '/*', '#', '\n', 'const', 'f(', ':', '-1')], (text) => {
    for (const colour of [jsonPieces, scriptPieces, shellPieces]) assert.equal(textOf(colour(text)), text)
  }))

test('deep nesting grows in proportion', () => {
  assert.ok(textOf(formatJson('['.repeat(20_000))).length < 20_000 * 60)
  assert.ok(textOf(formatSql({ sql: '(select '.repeat(5000), dialect: 'other' })).length < 5000 * 200)
})

test.run()
