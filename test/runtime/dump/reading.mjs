import { createRequire } from 'node:module'
import { capture } from '../../../dist/runtime/dump/capture.js'
import { captureDefaults } from '../../../dist/runtime/dump/options.js'
import { plainDump } from '../../../dist/runtime/render/json.js'
import { renderText } from '../../../dist/runtime/render/text.js'

/** Loads a package of fixtures/values. */
export const library = createRequire(new URL('../../../fixtures/values/', import.meta.url))

export const snapshotOf = (value, options) => capture(value, { ...captureDefaults, ...options })
export const rootOf = (value, options) => snapshotOf(value, options).root

export const dumpOf = (value, options, site) => ({
  ...{ name: null, file: null, line: null, column: null, ...site },
  snapshot: snapshotOf(value, options),
})

export const jsonOf = (value, options) => plainDump(dumpOf(value, options)).value

export const textOf = (value, options) =>
  renderText({ dumps: [dumpOf(value, options)], dropped: 0, died: false }, { color: false }).trimEnd()

export const keysOf = (rows) => rows.map((row) => row.key)
export const rowOf = (rows, key) => rows.find((row) => row.key === key)
export const lines = (...texts) => texts.join('\n')
