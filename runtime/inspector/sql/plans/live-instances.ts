import type { Loose } from '../context'

const SLOT = 'dumpdie.instances'

/** Every live object that inherits from `prototype`. It costs a full garbage collection. */
export function liveInstances(prototype: object): object[] {
  const { Session } = require('node:inspector') as typeof import('node:inspector')
  const session = new Session()
  const slot = `globalThis[Symbol.for('${SLOT}')]`
  // A session within the process answers before `post` returns.
  function post(method: string, params: object): Loose {
    let answer: unknown
    session.post(method, params, (_error, result) => (answer = result))
    return answer
  }
  session.connect()
  try {
    Reflect.set(globalThis, Symbol.for(SLOT), prototype)
    const prototypeObjectId = post('Runtime.evaluate', { expression: slot })?.result.objectId
    const objectId = post('Runtime.queryObjects', { prototypeObjectId })?.objects.objectId
    post('Runtime.callFunctionOn', { objectId, functionDeclaration: `function () { ${slot} = this }` })
    const found: unknown = Reflect.get(globalThis, Symbol.for(SLOT))
    return Array.isArray(found) ? found : []
  } finally {
    Reflect.deleteProperty(globalThis, Symbol.for(SLOT))
    session.disconnect()
  }
}
