/** The options of a plan's query, which mysql2 and mariadb spell alike. They override the app's. */
export function mysqlOptions(sql: string, values: unknown): object {
  const namedPlaceholders = values !== undefined && !Array.isArray(values) && !sql.includes('?')
  return { sql, namedPlaceholders, rowsAsArray: false, nestTables: false }
}
