import { setTimeout as sleep } from 'node:timers/promises'
import { profile } from 'dumpdie'
import { Router } from 'express'
import { bestsellers, findProduct, listProducts, listProductsJoined, saveOrder } from './catalogue.mjs'
import { recommend } from './recommend.mjs'
import { page, productTable } from './views.mjs'

export const shop = Router()

shop.get('/products', (_req, res) =>
  res.send(page('All teas', productTable(listProducts(), 'category'), res)),
)

shop.get('/products/joined', (_req, res) =>
  res.send(page('All teas', productTable(listProductsJoined(), 'category'), res)),
)

shop.get('/bestsellers', (_req, res) =>
  res.send(page('Bestsellers', productTable(bestsellers(), 'sold'), res)),
)

shop.get('/recommendations', (_req, res) =>
  res.send(page('Often bought together', productTable(recommend(), 'score'), res)),
)

shop.get('/api/shipping', async (_req, res) => res.json(await sleep(30, { cents: 390 })))

shop.post('/checkout', async (req, res) => {
  const product = findProduct(Number(req.body?.product) || 0)
  if (!product) return res.status(400).send(page('No such tea', '', res))
  const order = await profile('checkout', async () => {
    const shipping = await profile('quote shipping', async () => {
      const reply = await fetch(`http://127.0.0.1:${req.socket.localPort}/api/shipping?api_key=example`)
      return reply.json()
    })
    return { id: profile('save order', () => saveOrder(product, 1)), cents: product.cents + shipping.cents }
  })
  res.send(page(`Order ${order.id}`, productTable([{ ...product, ...order }], 'id'), res))
})
