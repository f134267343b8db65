import assert from 'node:assert/strict'
import pg from 'pg'
import { suite } from '../../../support/suite.mjs'
import { jsonOf, keysOf, library, rootOf, snapshotOf, textOf } from '../reading.mjs'

const test = suite('libraries')
const query = (type, sql, params) => ({ $type: type, $summary: 'query', sql, params })

test('Sequelize rows and models show their data first', () => {
  const { Sequelize, DataTypes } = library('sequelize')
  const sequelize = new Sequelize({ dialect: 'postgres', dialectModule: pg })
  const columns = { name: { type: DataTypes.STRING, get: assert.fail }, password: DataTypes.STRING }
  const User = sequelize.define('User', columns, { timestamps: false })
  const Post = sequelize.define('Post', { title: DataTypes.TEXT }, { timestamps: false })
  User.hasMany(Post)
  const data = { id: 1, name: 'Ada', password: 'hunter2' }
  const user = User.build({ ...data, Posts: [{ id: 2 }] }, { include: Post, isNewRecord: false, raw: true })
  assert.deepEqual(jsonOf(user), { $type: 'User', ...data, Posts: [{ $type: 'Post', id: 2 }] })
  assert.ok(keysOf(rootOf(user).internals).includes('_previousDataValues'))
  assert.doesNotMatch(JSON.stringify(snapshotOf(user, { maskSecrets: true })), /hunter2/)
  assert.equal(rootOf(Post.build()).summary, 'not saved')
  const model = jsonOf(User)
  assert.deepEqual(
    [model.table, model.columns.name, model.associations],
    ['Users', 'STRING', { Posts: 'HasMany' }],
  )
})

test('Mongoose documents, models and queries do too', () => {
  const { model, Schema } = library('mongoose')
  const schema = new Schema({ name: String, tags: [String], kits: [{ _id: false, age: Number }], notes: Map })
  const Cat = model('Cat', schema)
  const _id = '0123456789abcdef01234567'
  assert.deepEqual(
    jsonOf(Cat.hydrate({ _id, name: 'Tom', tags: ['a'], kits: [{ age: 1 }], notes: { a: 1 } })),
    {
      ...{ $type: 'Cat', _id, name: 'Tom', tags: ['a'], kits: [{ $type: 'Subdocument', age: 1 }] },
      notes: { $type: 'MongooseMap', $entries: [['a', 1]] },
    },
  )
  assert.deepEqual([jsonOf(Cat).collection, jsonOf(Cat).paths.name], ['cats', 'String'])
  const { operation, filter } = jsonOf(Cat.find({ age: { $gt: 1 } }))
  assert.deepEqual([operation, filter], ['find', { age: { $gt: 1 } }])
})

test('TypeORM rows, entities and query builders do too', async () => {
  const { BaseEntity, DataSource, EntitySchema } = library('typeorm')
  class Photo extends BaseEntity {}
  const entity = new EntitySchema({
    name: 'Photo',
    target: Photo,
    columns: { id: { type: 'int', primary: true } },
  })
  const source = new DataSource({ type: 'postgres', driver: pg, entities: [entity] })
  await source.buildMetadatas()
  Photo.useDataSource(source)
  assert.equal(textOf(Photo.create({ id: 1 })), 'Photo { id: 1 }')
  assert.deepEqual([jsonOf(Photo).table, jsonOf(Photo).columns], ['photo', { id: 'int' }])
  assert.deepEqual(
    jsonOf(Photo.createQueryBuilder('p').select('1').where('id = :id', { id: 3 })),
    query('SelectQueryBuilder', 'SELECT 1 FROM "photo" "p" WHERE id = $1', [3]),
  )
})

test('Decimal, Luxon, Day.js and Temporal values read as values', () => {
  const { DateTime, Duration } = library('luxon')
  const { Temporal } = library('@js-temporal/polyfill')
  const dayjs = library('dayjs').extend(library('dayjs/plugin/utc'))
  const readings = [
    [new (library('decimal.js'))('-0.10'), 'Decimal -0.1'],
    [
      DateTime.fromMillis(0, { zone: 'Europe/Paris' }),
      'DateTime 1970-01-01T01:00:00.000+01:00[Europe/Paris]',
    ],
    [DateTime.invalid('no such day'), 'DateTime Invalid DateTime: no such day'],
    [Duration.fromObject({ hours: 1 }), 'Duration PT1H'],
    [dayjs.utc(0), 'Dayjs 1970-01-01T00:00:00.000+00:00'],
    [dayjs('nonsense'), 'Dayjs Invalid Date'],
    [Temporal.PlainDate.from('2020-02-29'), 'Temporal.PlainDate 2020-02-29'],
    [library('temporal-polyfill').Temporal.Duration.from('PT1H'), 'Temporal.Duration PT1H'],
    [Temporal.Instant.fromEpochMilliseconds(0), 'Temporal.Instant 1970-01-01T00:00:00Z'],
  ]
  for (const [value, text] of readings) assert.equal(textOf(value), text)
})

test("a user's class is not taken for a library's, and a subclass's override is not run", () => {
  const { Temporal } = library('@js-temporal/polyfill')
  class Day extends Temporal.PlainDate {
    toString() {
      return 'overridden'
    }
  }
  assert.equal(jsonOf(new Day(2020, 1, 2)), '2020-01-02')
  for (const name of [
    'Decimal',
    'DateTime',
    'Dayjs',
    'ObjectId',
    'URL',
    'Headers',
    'IncomingMessage',
    'WeakRef',
  ]) {
    const Namesake = Object.defineProperty(class {}, 'name', { value: name })
    assert.deepEqual(jsonOf(Object.assign(new Namesake(), { a: 1 })), { $type: name, a: 1 })
  }
})

test('a Knex query shows its SQL and is not run', async () => {
  const knex = library('knex')({ client: 'pg' })
  let runs = 0
  knex.client.runner = () => ({ run: async () => runs++ })
  const select = knex('users').where({ id: 1 })
  assert.deepEqual(
    jsonOf(select),
    query('QueryBuilder_PostgreSQL', 'select * from "users" where "id" = $1', [1]),
  )
  assert.deepEqual(jsonOf(knex.raw('select ?', [2])), query('Raw', 'select $1', [2]))
  assert.equal(jsonOf(knex.schema.dropTable('users')).sql, 'drop table "users"')
  assert.deepEqual(jsonOf(knex('users').update({ password: 'a' }), { maskSecrets: true }).params, {
    $note: 'masked',
  })
  await select
  assert.equal(runs, 1)
})

test('so does a Drizzle query', async () => {
  const { pgTable, integer } = library('drizzle-orm/pg-core')
  const users = pgTable('users', { id: integer() })
  let runs = 0
  const db = library('drizzle-orm/pg-proxy').drizzle(async () => ({ rows: [[runs++]] }), {
    schema: { users },
  })
  const select = db.select().from(users).limit(2)
  assert.deepEqual(jsonOf(select), query('PgSelect', 'select "id" from "users" limit $1', [2]))
  assert.deepEqual(jsonOf(db.delete(users)), query('PgDelete', 'delete from "users"', []))
  assert.match(jsonOf(db.query.users.findMany()).sql, /^select "id" from "users"/)
  await select
  assert.equal(runs, 1)
})

test.run()
