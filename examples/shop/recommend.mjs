import { listProductsJoined, recentOrderLines } from './catalogue.mjs'

/** The slow part: it searches every line for each line, where one Map by order would do. */
function linesOfOrder(lines, orderId) {
  const found = []
  for (const line of lines) if (line.order_id === orderId) found.push(line)
  return found
}

function countCompanions(lines) {
  const counts = new Map()
  for (const line of lines) {
    for (const other of linesOfOrder(lines, line.order_id)) {
      if (other !== line) counts.set(other.product_id, (counts.get(other.product_id) ?? 0) + 1)
    }
  }
  return counts
}

/** The teas that are most often bought with another. */
export function recommend() {
  const counts = countCompanions(recentOrderLines())
  const scored = listProductsJoined().map((product) => ({ ...product, score: counts.get(product.id) ?? 0 }))
  return scored.sort((a, b) => b.score - a.score).slice(0, 5)
}
