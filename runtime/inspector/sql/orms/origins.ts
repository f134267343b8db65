// An ORM sends a query after awaits of its own, when the app's line is gone from the stack. These note the stack
// where the app calls or awaits the ORM.
import { bindAll, currentContext, type Loose, markedContext, recordingOf, runIn } from '../context'
import type { Target } from '../hooks/target'
import { claim, hide, wrap } from '../hooks/wrap'

/** `await` calls a lazy query's `then` from a job of its own, but it reads `then` on the app's line. */
export function markAwaits(prototype: Loose): void {
  const { value: then, enumerable } = Object.getOwnPropertyDescriptor(prototype ?? {}, 'then') ?? {}
  if (typeof then !== 'function' || !claim(prototype, 'then')) return
  Object.defineProperty(prototype, 'then', {
    configurable: true,
    enumerable,
    get() {
      const outer = currentContext()
      if (!recordingOf(outer)) return then
      const marked = markedContext()
      return function (this: unknown, ...callbacks: unknown[]) {
        return runIn(marked, () => then.apply(this, bindAll(callbacks, outer)))
      }
    },
    set(value) {
      hide(this, 'then', value)
    },
  })
}

function markCalls(target: Loose, names: string): void {
  for (const name of names.split(/\s+/)) {
    wrap(target, name, (self, method, args) => runIn(markedContext(), () => method.apply(self, args)))
  }
}

const knex = ['query/querybuilder', 'raw', 'schema/builder'].map(
  (file): Target => ({
    package: 'knex',
    files: [`lib/${file}.js`],
    patch: (Builder) => markAwaits(Builder.prototype),
  }),
)

/** Each dialect has a `transaction` of its own. */
const knexTransactions = ['postgres', 'mysql', 'mysql2', 'mariadb', 'sqlite3'].map(
  (dialect): Target => ({
    package: 'knex',
    files: [`lib/dialects/${dialect}/index.js`],
    patch: (Client) => markCalls(Client.prototype, 'transaction'),
  }),
)

/** The select builders have a copy of `QueryPromise`'s methods. */
const drizzle = [
  'query-promise',
  ...['pg', 'mysql', 'sqlite'].flatMap((dialect) =>
    ['select', 'count'].map((name) => `${dialect}-core/query-builders/${name}`),
  ),
].flatMap((file): Target[] => {
  const patch = (exports: object): void => {
    for (const exported of Object.values(exports)) markAwaits(exported?.prototype)
  }
  return [
    { package: 'drizzle-orm', files: [`${file}.js`], esm: true, patch },
    { package: 'drizzle-orm', files: [`${file}.cjs`], patch },
  ]
})

const sequelize: Target[] = [
  {
    package: 'sequelize',
    files: ['lib/model.js'],
    patch(Model) {
      markCalls(
        Model,
        `findAll findOne findByPk findAndCountAll findOrCreate findCreateFind count aggregate create
        bulkCreate upsert update destroy restore increment truncate sync`,
      )
      markCalls(Model.prototype, 'save update destroy reload restore increment')
    },
  },
  {
    package: 'sequelize',
    files: ['lib/sequelize.js'],
    patch: (Sequelize) => markCalls(Sequelize.prototype, 'query transaction'),
  },
]

const typeorm = Object.entries({
  'query-builder/SelectQueryBuilder':
    'getRawOne getRawMany getRawAndEntities getCount getExists getManyAndCount stream',
  'query-builder/InsertQueryBuilder': 'execute',
  'query-builder/UpdateQueryBuilder': 'execute',
  'query-builder/DeleteQueryBuilder': 'execute',
  'query-builder/SoftDeleteQueryBuilder': 'execute',
  'entity-manager/EntityManager': 'save remove softRemove recover query transaction',
  'data-source/DataSource': 'query',
}).map(
  ([file, methods]): Target => ({
    package: 'typeorm',
    files: [`${file}.js`],
    patch: (exports) => markCalls(exports[file.split('/')[1] as string]?.prototype, methods),
  }),
)

export const ormTargets: Target[] = [...knex, ...knexTransactions, ...drizzle, ...sequelize, ...typeorm]
