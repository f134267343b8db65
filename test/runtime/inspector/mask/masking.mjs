import { recordMasker } from '../../../../dist/runtime/inspector/mask/record.js'
import { recordDefaults } from '../../../../dist/runtime/inspector/options.js'

const mask = recordMasker(recordDefaults)
const message = (body = null, kind = 'empty') => ({ headers: {}, body, bodyInfo: { kind, size: 0 } })

/** Masks a record that has this request body and these queries, with the default keys. */
export const masked = (kind, body, queries = []) =>
  mask({
    url: 'http://localhost/',
    path: '/',
    query: {},
    request: message(body, kind),
    response: message(),
    queries: queries.map((query) => ({ params: [], error: null, dialect: 'postgres', ...query })),
    blocks: [],
    outgoing: [],
    dumps: [],
  })

export const maskedBody = (kind, body) => masked(kind, body).request.body
