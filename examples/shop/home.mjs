import { layout } from './views.mjs'

const sections = {
  'What is in this variable?': [
    ['/dd', 'dd(cart)', 'Stop, and look inside a class instance.'],
    ['/dump?coupon=FIRST-POT', 'dump(total)', 'Run on, and see the redirect that was due.'],
    ['/request/teas?sort=name', 'dd(req)', 'A request at a glance.'],
    ['/values', 'dd(values)', 'Maps, dates, promises, errors and a cycle.'],
    ['/slice', 'indexRange', 'A slice of a long list.'],
    ['/error', 'dump, then a throw', 'The dumps, and the error with its stack.'],
    ['/inline', "mode: 'inline'", 'Keep the page, and gain a panel.'],
    ['/fragment', 'renderDump(cart)', 'A tree inside your own HTML.'],
  ],
  'What did this request do?': [
    ['/products', 'An N+1', '21 queries for one list. Find the line.'],
    ['/products/joined', 'The N+1, mended', 'The same list in one query.'],
    ['/bestsellers', 'A slow query', 'Its plan shows the missing index.'],
    ['/_dumpdie', '/_dumpdie', 'The inspector: every request so far.'],
  ],
  'Where did its time go?': [
    ['/recommendations', 'A slow route', 'One function takes most of its time.'],
    ['/recommendations?profile=time', '?profile=time', 'A table of calls and times.'],
    ['/recommendations?profile=flame', '?profile=flame', 'A flame graph.'],
    ['/recommendations?profile=svg', '?profile=svg', 'The call graph.'],
    ['/recommendations?profile', '?profile', 'The call graph as a PDF.'],
    ['/recommendations?profile=help', '?profile=help', 'Every parameter.'],
  ],
}

const card = ([href, title, text]) => `<a class="card" href="${href}"><b>${title}</b>${text}</a>`

const checkout = `<form method="post" action="/checkout">
  <input type="hidden" name="product" value="1"><input type="hidden" name="card_token" value="example-4242">
  <button class="card"><b>A checkout</b>Timed blocks, an outgoing call and a masked secret.</button>
</form>`

export function home() {
  const parts = Object.entries(sections).map(
    ([title, links], index) =>
      `<h2>${title}</h2><div class="cards">${links.map(card).join('')}${index === 1 ? checkout : ''}</div>`,
  )
  const intro =
    '<p>A small Express and SQLite app with its bugs left in, to try dumpdie on. Its code is in <code>examples/shop</code>.</p>'
  return layout('The tea shop', `<h1>The tea shop</h1>${intro}${parts.join('')}`)
}
