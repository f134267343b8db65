// A query builder runs when its `then` is called. These casters only ask it for its text.
import { asText, callBase, dataAt, type Method, own } from '../reflect'
import { type Caster, type Field, fieldsOf, listOf, type Subject, type View } from '../view'

interface Compiled {
  sql: string
  bindings?: unknown[]
  params?: unknown[]
  toNative?(): Compiled
}

const DRIZZLE_KIND = Symbol.for('drizzle:entityKind')

function sqlView({ reading }: Subject, statements: Compiled[]): View {
  const sql = statements.map((statement) => statement.sql).join(';\n')
  const params = statements.flatMap((statement) => statement.bindings ?? statement.params ?? [])
  const fields = fieldsOf({ sql, params }, ['virtual'])
  // Parameters have no names, so any of them may be the value of a secret column.
  if (params.length && reading.isSecret?.(sql)) (fields[1] as Field).note = 'masked'
  return { kind: 'object', summary: 'query', attributes: listOf(fields) }
}

function isKnex({ value }: Subject): boolean {
  const builds = own(value, '_statements') ?? own(value, '_sequence') ?? dataAt(value, 'isRawInstance')
  return !!builds && !!dataAt(value, 'client', 'queryCompiler')
}

export const castQuery: Caster = (subject) => {
  const { value, shape } = subject
  if (isKnex(subject)) {
    const statements = [callBase(value, 'toSQL') as Compiled | Compiled[]].flat()
    return sqlView(
      subject,
      statements.map((statement) => statement.toNative?.() ?? statement),
    )
  }
  const drizzleKind = asText(dataAt(shape.classes[0], DRIZZLE_KIND))
  const toSQL = drizzleKind && (dataAt(value, 'toSQL') as Method | undefined)
  if (toSQL) return { ...sqlView(subject, [toSQL.call(value) as Compiled]), type: drizzleKind }
  if (own(value, 'expressionMap') && shape.classNames.includes('QueryBuilder')) {
    const [sql, params] = callBase(value, 'getQueryAndParameters') as [string, unknown[]]
    return sqlView(subject, [{ sql, params }])
  }
  if (!own(value, '_mongooseOptions') || !own(value, '_conditions')) return undefined
  const rows = {
    model: dataAt(value, 'model', 'modelName'),
    operation: own(value, 'op'),
    filter: own(value, '_conditions'),
    update: own(value, '_update'),
    fields: own(value, '_fields'),
    options: own(value, 'options'),
  }
  return { kind: 'object', type: 'Query', summary: 'query', attributes: listOf(fieldsOf(rows, ['virtual'])) }
}
