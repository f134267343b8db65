import { dumpdie } from 'dumpdie/express'
import express from 'express'
import { dumps } from './dumps.mjs'
import { home } from './home.mjs'
import { inline } from './inline.mjs'
import { shop } from './shop.mjs'

const app = express()

// Ahead of the main adapter, because it has options of its own.
app.use('/inline', inline)

app.use(dumpdie({ inspector: { ignorePaths: ['/shop.css', '/favicon.ico'] }, profiler: true }))

app.use(express.urlencoded())
app.get('/', (_req, res) => res.send(home()))
app.get('/shop.css', (_req, res) => res.sendFile('shop.css', { root: import.meta.dirname }))
app.use(dumps, shop)

const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', (error) => {
  if (error?.code === 'EADDRINUSE') console.error('That port is taken. Choose another: PORT=3001 npm start')
  if (error) throw error
  console.log(`The tea shop is at http://localhost:${server.address().port}`)
})
