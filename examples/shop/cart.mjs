export class Cart {
  static currency = 'EUR'
  #coupon = { code: 'FIRST-POT', percent: 10 }
  lines = []
  byProduct = new Map()
  openedAt = new Date()

  add(product, quantity) {
    const line = { name: product.name, cents: product.cents, quantity }
    this.lines.push(line)
    this.byProduct.set(product.id, line)
    return this
  }

  total() {
    const cents = this.lines.reduce((sum, line) => sum + line.cents * line.quantity, 0)
    return Math.round(cents * (1 - this.#coupon.percent / 100))
  }
}
