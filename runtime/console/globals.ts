// `dumpdie/globals` in a browser.
import { dd, dump } from './index'

for (const [name, value] of Object.entries({ dump, dd })) {
  if (!(name in globalThis)) Object.assign(globalThis, { [name]: value })
}
