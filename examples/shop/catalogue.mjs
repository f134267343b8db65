import { db } from './database.mjs'

/** An N+1: one query for the list, then one more for each row. */
export function listProducts() {
  const products = db.prepare('SELECT * FROM products ORDER BY name').all()
  for (const product of products) {
    product.category = db.prepare('SELECT name FROM categories WHERE id = ?').get(product.category_id).name
  }
  return products
}

/** The same list in one query. */
export function listProductsJoined() {
  const sql =
    'SELECT p.*, c.name AS category FROM products p JOIN categories c ON c.id = p.category_id ORDER BY p.name'
  return db.prepare(sql).all()
}

/** A slow query: it reads all of order_lines once for each product. */
export function bestsellers() {
  const sql = `
    SELECT p.name, p.cents, (SELECT sum(quantity) FROM order_lines l WHERE l.product_id = p.id) AS sold
    FROM products p ORDER BY sold DESC LIMIT ?`
  return db.prepare(sql).all(5)
}

export const findProduct = (id) => db.prepare('SELECT * FROM products WHERE id = ?').all(id)[0]

export const recentOrderLines = () =>
  db.prepare('SELECT * FROM order_lines ORDER BY id DESC LIMIT 6000').all()

export function saveOrder(product, quantity) {
  const order = db.prepare('SELECT max(order_id) + 1 AS id FROM order_lines').get().id
  db.prepare('INSERT INTO order_lines (order_id, product_id, quantity) VALUES (?, ?, ?)').run(
    order,
    product.id,
    quantity,
  )
  return order
}
