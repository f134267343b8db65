// The rows and model classes of ORMs, known by their form: none of these libraries is imported.
import { foldedView } from '../members'
import { propertyList } from '../properties'
import { asText, chainOf, dataAt, isObject, own } from '../reflect'
import { type Caster, fieldsOf, listOf, type Subject, type View } from '../view'

const keysOf = (record: unknown): string[] => (isObject(record) ? Object.keys(chainOf(record)[0] ?? {}) : [])

const mapValues = (record: unknown, pick: (value: unknown) => unknown): object =>
  Object.fromEntries(keysOf(record).map((key) => [key, pick(own(record, key))]))

function rowView(subject: Subject, data: object, isNew: unknown, bookkeeping: RegExp): View {
  const keys = keysOf(data)
  const isAdded = (key: string): boolean => !bookkeeping.test(key) && !keys.includes(key)
  const view = foldedView(subject, propertyList(chainOf(data)[0] ?? {}, keys, subject.reading), isAdded)
  return { ...view, summary: isNew === true ? 'not saved' : undefined }
}

export const castRow: Caster = (subject) => {
  const { value, shape } = subject
  const dataValues = own(value, 'dataValues')
  if (isObject(dataValues) && Object.hasOwn(value, '_previousDataValues')) {
    return rowView(subject, dataValues, own(value, 'isNewRecord'), /^(?:_|dataValues$|isNewRecord$|uniqno$)/)
  }
  const document = own(value, '_doc')
  if (isObject(document) && Object.hasOwn(value, '$__')) {
    const type = asText(dataAt(value, 'constructor', 'modelName')) ?? 'Subdocument'
    return { ...rowView(subject, document, own(value, '$isNew'), /^[_$]/), type }
  }
  // TypeORM's rows are ordinary instances, but the statics of an active record lead to the whole connection.
  if (shape.classNames.includes('BaseEntity') && dataAt(value, 'constructor', 'useDataSource')) {
    return foldedView(subject, listOf([]), () => true)
  }
  return undefined
}

function modelView(subject: Subject, summary: string, rows: Record<string, unknown>): View {
  const view = foldedView(subject, listOf(fieldsOf(rows, ['virtual'])), () => false)
  return { ...view, kind: 'function', summary }
}

export const castModel: Caster = (subject) => {
  const { value } = subject
  const name = asText(own(value, 'modelName') ?? own(value, 'name'))
  if (own(value, 'rawAttributes') && own(value, 'sequelize')) {
    const typeOf = (column: unknown): unknown => dataAt(column, 'type', 'key') ?? dataAt(column, 'type')
    return modelView(subject, `class ${name} extends Model`, {
      table: own(value, 'tableName'),
      columns: mapValues(own(value, 'rawAttributes'), typeOf),
      associations: mapValues(own(value, 'associations'), (link) => dataAt(link, 'associationType')),
    })
  }
  const paths = own(value, 'modelName') && dataAt(value, 'schema', 'paths')
  if (paths) {
    return modelView(subject, `class ${name} extends Model`, {
      collection: dataAt(value, 'collection', 'name'),
      paths: mapValues(paths, (path) => dataAt(path, 'instance')),
    })
  }
  const source = dataAt(value, 'useDataSource') && dataAt(value, 'dataSource', 'entityMetadatasMap')
  const entity: unknown = source && Map.prototype.get.call(source, value)
  if (!entity) return undefined
  const columns = (own(entity, 'columns') as object[]).map((column) => {
    const type = own(column, 'type')
    return [own(column, 'propertyName'), asText(type) ?? own(type, 'name')]
  })
  const rows = { table: own(entity, 'tableName'), columns: Object.fromEntries(columns) }
  return modelView(subject, `class ${name} extends BaseEntity`, rows)
}
