import { once } from 'node:events'
import net from 'node:net'
import { afterTest } from './places.mjs'

/**
 * Stands between a store and the test database. `store` is the URL through it, with a password if it had none.
 * Modes: `up`; `down` cuts all connections; `silent` swallows everything; `deaf` lets the next INSERT through,
 * and goes down in the place of passing on its answer.
 */
export async function proxy(target) {
  const url = new URL(target)
  const address = { host: url.hostname, port: Number(url.port || 5432) }
  const sockets = new Set()
  let mode = 'up'

  function set(next) {
    if (next === 'down' || mode === 'silent') for (const socket of sockets) socket.destroy()
    mode = next
  }

  const server = net.createServer((client) => {
    if (mode === 'down') return client.destroy()
    const database = net.connect(address)
    let inserting = false
    for (const [socket, other] of [
      [client, database],
      [database, client],
    ]) {
      sockets.add(socket.setNoDelay())
      socket.on('error', () => {}).on('close', () => sockets.delete(socket) && other.destroy())
    }
    client.on('data', (chunk) => {
      inserting ||= mode === 'deaf' && chunk.includes('INSERT INTO dumpdie_requests')
      if (mode !== 'silent') database.write(chunk)
    })
    database.on('data', (chunk) => {
      // ReadyForQuery, idle: the transaction has committed.
      if (inserting && chunk.includes('Z\0\0\0\x05I')) set('down')
      else if (!inserting && mode !== 'silent') client.write(chunk)
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  afterTest(() => {
    set('down')
    server.close()
  })
  url.host = `127.0.0.1:${server.address().port}`
  url.password ||= 'hunter2'
  return { store: url.href, password: url.password, set }
}
