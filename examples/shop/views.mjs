const escaped = (value) => String(value).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)

export const layout = (title, body) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}</title>
<link rel="stylesheet" href="/shop.css">
<link rel="icon" href="data:,">
<body><main>${body}</main></body>
</html>`

/** A page of the shop, with a link to its own request in the inspector. */
export function page(title, body, res) {
  const id = res.getHeader('x-dumpdie-id')
  const inspect = id ? `<a href="/_dumpdie/requests/${id}">Inspect this request</a>` : ''
  return layout(title, `<nav><a href="/">← The tea shop</a>${inspect}</nav><h1>${escaped(title)}</h1>${body}`)
}

export function productTable(products, column) {
  const rows = products.map((product) => {
    const cells = [product.name, product[column], `€${(product.cents / 100).toFixed(2)}`]
    return `<tr>${cells.map((cell) => `<td>${escaped(cell)}</td>`).join('')}</tr>`
  })
  return `<table><tr><th>tea</th><th>${column}</th><th>price</th></tr>${rows.join('')}</table>`
}
