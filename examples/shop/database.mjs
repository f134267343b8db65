import Database from 'libsql'

export const db = new Database(':memory:')

db.exec(`
  CREATE TABLE categories (id INTEGER PRIMARY KEY, name TEXT);
  CREATE TABLE products (id INTEGER PRIMARY KEY, category_id INTEGER, name TEXT, cents INTEGER);
  CREATE TABLE order_lines (id INTEGER PRIMARY KEY, order_id INTEGER, product_id INTEGER, quantity INTEGER);
`)

const teas = {
  Green: ['Sencha', 'Gyokuro', 'Longjing', 'Genmaicha', 'Gunpowder', 'Hojicha'],
  Black: ['Assam', 'Darjeeling', 'Keemun', 'Ceylon', 'Lapsang Souchong', 'Nilgiri'],
  Oolong: ['Tieguanyin', 'Da Hong Pao', 'Dong Ding', 'Baozhong'],
  Herbal: ['Rooibos', 'Chamomile', 'Peppermint', 'Hibiscus'],
}

for (const [category, names] of Object.entries(teas)) {
  const { lastInsertRowid } = db.prepare('INSERT INTO categories (name) VALUES (?)').run(category)
  const insert = db.prepare('INSERT INTO products (category_id, name, cents) VALUES (?, ?, ?)')
  for (const name of names) insert.run(lastInsertRowid, name, 350 + name.length * 70)
}

// Enough orders that a query with no index on product_id is slow.
db.exec(`
  WITH RECURSIVE line (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM line WHERE n < 120000)
  INSERT INTO order_lines (order_id, product_id, quantity)
  SELECT n / 3, 1 + (n * n / 7 + n / 11) % 20, 1 + n % 4 FROM line
`)
