import { createRequire } from 'node:module'
import { inspect } from 'node:util'
import { capture } from '../../dist/runtime/dump/capture.js'
import { resolveSettings } from '../../dist/runtime/options/settings.js'
import { renderPage } from '../../dist/runtime/render/page.js'
import { launch } from '../../test/support/browser.mjs'
import { needs } from '../../test/support/needs.mjs'
import { medians, needing, race, ratios, records, report } from '../measure.mjs'

const peer = createRequire(new URL('../../fixtures/peers/', import.meta.url))('@poppinss/dumper/html')
const options = resolveSettings({ dump: { maxItems: Infinity, maxValues: Infinity } }).dump

function ourPage(value) {
  const dumps = [{ name: 'rows', file: 'app.js', line: 1, column: 1, snapshot: capture(value, options) }]
  return Buffer.from(renderPage({ dumps, dropped: 0, died: true }, options).html)
}

const [rows, tenTimes] = [records(1000), records(10_000)]
const peerPage = () =>
  Buffer.from(peer.createStyleSheet() + peer.createScript() + peer.dump(rows, { maxArrayLength: 1000 }))
const times = await race(
  {
    ours: () => ourPage(rows),
    poppinss: peerPage,
    capture: () => capture(rows, options),
    inspect: () => inspect(rows, { maxArrayLength: null }),
  },
  41,
  10,
)
const { ours, poppinss } = times
const sizes = { ours: [ourPage(rows).length / 1000], poppinss: [peerPage().length / 1000] }
report(
  '1,000 records to a page, times faster than @poppinss/dumper',
  ratios(poppinss, ours),
  { min: 5 },
  medians('ms', { ours, poppinss }),
)
report('The same, times smaller', ratios(sizes.poppinss, sizes.ours), { min: 4 }, medians('kB', sizes))
const alone = { capture: times.capture, inspect: times.inspect }
report(
  'The capture alone, times faster than util.inspect',
  ratios(alone.inspect, alone.capture),
  { min: 1 },
  medians('ms', alone),
)

const growth = await race({ '1,000': () => ourPage(rows), '10,000': () => ourPage(tenTimes) }, 15, 10)
const each = ratios(growth['10,000'], growth['1,000']).map((ratio) => ratio / 10)
report('Time for each record, 10,000 ÷ 1,000', each, {}, medians('ms', growth))
report('Page size for each record, 10,000 ÷ 1,000', [ourPage(tenTimes).length / 10 / ourPage(rows).length])

needing(needs.chromium)
const browser = await launch()
const expanding = []
for (let round = 0; round < 7; round++) {
  const page = await browser.newPage()
  await page.setContent(String(ourPage(records(1429))))
  await page.waitForTimeout(500)
  const toPaint = async (button) => {
    const start = performance.now()
    button.click()
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
    return performance.now() - start
  }
  expanding.push(await page.getByRole('button', { name: /expand all/i }).evaluate(toPaint))
  await page.close()
}
await browser.close()
report('Expand all on 10,000 values, to the next paint, ms', expanding, { max: 200 })
