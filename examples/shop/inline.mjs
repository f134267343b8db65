import { dumpdie } from 'dumpdie/express'
import { Router } from 'express'
import { listProductsJoined } from './catalogue.mjs'
import { page, productTable } from './views.mjs'

export const inline = Router()

inline.use(dumpdie({ dump: { mode: 'inline' }, inspector: true }))

inline.get('/', (_req, res) => {
  const green = listProductsJoined().filter(({ category }) => category === 'Green')
  dump(green)
  res.send(page('Green teas', productTable(green, 'category'), res))
})
