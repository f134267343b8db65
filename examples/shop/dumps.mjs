// `dump` and `dd` are never imported: the loader that `npm start` names rewrites the bare calls.
import { renderDump } from 'dumpdie'
import { Router } from 'express'
import { Cart } from './cart.mjs'
import { findProduct, listProductsJoined } from './catalogue.mjs'
import { page } from './views.mjs'

export const dumps = Router()

const sampleCart = () => new Cart().add(findProduct(1), 2).add(findProduct(8), 1)

dumps.get('/dd', (_req, res) => {
  const cart = sampleCart()
  dd(cart)
  res.send('This line runs only in production.')
})

dumps.get('/dump', (req, res) => {
  dump(req.query)
  const total = dump(sampleCart().total() / 100)
  res.redirect(`/?total=${total}`)
})

dumps.get('/request/:section', (req) => dd(req))

dumps.get('/slice', () => dd(listProductsJoined(), { indexRange: [8, 11] }))

dumps.get('/values', () => {
  const values = {
    numbers: [-0, Number.NaN, 2n ** 70n],
    text: 'Two lines\nof 茶',
    opened: new Date('2026-03-01T09:00:00Z'),
    pattern: /^tea(pot)?$/i,
    stock: new Map([['Sencha', 12]]),
    tags: new Set(['loose', 'organic']),
    bytes: Buffer.from('tea'),
    url: new URL('http://localhost/products?sort=name'),
    brewing: Promise.resolve('ready'),
    failure: new RangeError('Too hot', { cause: { celsius: 100 } }),
    steep: async (minutes, { strong } = {}) => minutes * (strong ? 2 : 1),
  }
  values.itself = values
  dd(values)
})

dumps.get('/error', () => {
  const product = dump(findProduct(999))
  new Cart().add(product, 1)
})

dumps.get('/fragment', (_req, res) => res.send(page('A dump inside a page', renderDump(sampleCart()), res)))
