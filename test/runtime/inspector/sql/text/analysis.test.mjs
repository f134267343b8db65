import assert from 'node:assert/strict'
import { analyze } from '../../../../../dist/runtime/inspector/sql/text/analysis.js'
import { suite } from '../../../../support/suite.mjs'

const test = suite('SQL analysis')

/** The text, its tables and its joins. */
const cases = {
  postgres: [
    ['select * from users u left join posts as p on p.user_id = u.id', 'users posts', 1],
    ['SELECT * FROM Users, "public"."Order ""Items""" i', ['users', 'public.Order "Items"'], 1],
    ['select * from a join b using (id) join a a2 on f(1, 2), c', 'a b c', 3],
    ['select * from (a join b on true) cross join lateral (select 1 from c) x', 'a b c', 2],
    ['select * from (select id from a) x, generate_series(1, 3) n, only b', 'a b', 2],
    ['select (select max(n) from b), x from a where id in (select id from c) order by x, y', 'b a c', 0],
    ['select a from t union all select a from u limit 1', 't u', 0],
    [
      'with recent as (select * from orders), top (id) as (select 1 from recent) select * from top join users on true',
      'orders users',
      1,
    ],
    ['with users as (select * from users) select * from users', 'users', 0],
    ['with recursive t as (select 1 union all select n from t) select * from t', '', 0],
    ['with x as materialized (select 1) select * from x', '', 0],
    ['select * from (with a as (select 1) select * from a) s join a on true', 'a', 1],
    ['with gone as (delete from a returning *) insert into b select * from gone', 'a b', 0],
    ['with x as (select 1) update a set n = 1', 'a', 0],
    ['with x(n) as (values (1)) insert into a (n) select n from x', 'a', 0],
    ['insert into a (x, y) values (1, 2), (3, 4) on conflict (x) do update set y = 1, x = 2', 'a', 0],
    ['update only a as t set x = 1, y = 2 from b where t.id = b.id returning x, y', 'a b', 1],
    ['delete from a using b, c where true', 'a b c', 2],
    ['merge into a t using b s on true when matched then update set x = 1, y = 2', 'a b', 1],
    ['select * from a for update of a skip locked', 'a', 0],
    ['select extract(year from born), substring(s from n), trim(both from s) from a', 'a', 0],
    ['select x is not distinct from y, z from a', 'a', 0],
    ['select distinct on (x) x, t.from, t.join, "from" from a', 'a', 0],
    ['select replace(a, b), (update_at), (copy), (values_x) from t', 't', 0],
    ['select * from a join b on x = any(array[p, q])', 'a b', 1],
    ["select 'from x', $t$ join y $t$, E'\\' from z' /* from /* q */ r */ from a -- join b", 'a', 0],
    ['select * into archive from a', 'archive a', 0],
    ['create table if not exists a (id int references b on update cascade)', 'a', 0],
    ['create unique index i on a (x); drop table if exists b, c; truncate d, e', 'a b c d e', 0],
    ['copy a (x) from stdin', 'a', 0],
    ['explain analyze update a set x = 1', 'a', 0],
    ['select * from temp join delayed d on true where x = 1', 'temp delayed', 1],
    [
      'insert into temp select 1; update fail set x = 1; delete from ignore where true',
      'temp fail ignore',
      0,
    ],
    ['select * into temp table archive from a', 'archive a', 0],
    ['create table a as with x as (select * from b) select * from x', 'a b', 0],
    ['table a', 'a', 0],
    ['begin', '', 0],
  ],
  mysql: [
    ['select straight_join * from `my db`.`Users` u straight_join b # from c', ['my db.Users', 'b'], 1],
    ['select "it\\"s from x" from a use index (i, j), b force index for join (k)', 'a b', 1],
    ['insert ignore into a set x = 1 on duplicate key update x = 2, y = 3', 'a', 0],
    ['replace into a values (1)', 'a', 0],
    ['insert delayed ignore into a (n) with x as (select n from b) select n from x', 'a b', 0],
    ['update low_priority a, b set a.x = b.x, a.y = 1', 'a b', 1],
    ['delete t from a t join b on true', 'a b', 1],
    ['select 1--1 into @x from dual', '', 0],
  ],
  sqlite: [
    ['insert or replace into [my table] (x) values (:x)', ['my table'], 0],
    ['update or ignore a set x = ?1', 'a', 0],
    ['with t as (select 1 union select * from t) select * from t, json_each(?)', '', 1],
  ],
}

for (const [dialect, list] of Object.entries(cases)) {
  for (const [sql, tables, joins] of list) {
    test(`${dialect}: ${sql}`, () => {
      const found = analyze(sql, dialect)
      const expected = Array.isArray(tables) ? tables : tables.split(' ').filter(Boolean)
      assert.deepEqual([found.tables, found.joins], [expected, joins])
    })
  }
}

test('gives one shape to texts that differ only in values', () => {
  const shapes = (...texts) => new Set(texts.map((sql) => analyze(sql, 'postgres').shape)).size
  assert.equal(
    shapes(
      'select * from a where id = 1',
      "SELECT *\nFROM a WHERE id = 'x' -- why",
      'select * from a where id = -2.5',
      'select * from a where id = $1',
    ),
    1,
  )
  assert.equal(shapes('select 1 from a where id in (1)', 'select 1 from a where id in ($1, $2, null)'), 1)
  assert.equal(shapes('insert into a values (1, 2)', 'insert into a values (1, 2), (3, 4), (5, 6)'), 1)
  assert.equal(shapes('select x from a1', 'select x from a2', 'select y from a1'), 3)
})

test.run()
