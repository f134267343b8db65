import fc from 'fast-check'

const forms = {
  plain: { head: 'function', pauses: [], call: (name) => `${name}(d - 1)` },
  async: { head: 'async function', pauses: ['await'], call: (name) => `${name}(d - 1).catch(log)` },
  generator: { head: 'function*', pauses: ['yield'], call: (name) => `[...${name}(d - 1)]` },
  both: { head: 'async function*', pauses: ['await', 'yield'], call: (name) => `drain(${name}(d - 1))` },
}
export const sorts = Object.keys(forms)

function bodyOf(sort) {
  const { pauses } = forms[sort]
  const drives = [
    ...(pauses.includes('yield') ? ['yield* generator(d - 1)', 'yield'] : []),
    ...(sort === 'both' ? ['yield* both(d - 1)'] : []),
  ]
  const loops = ['for (const x of generator(d - 1))', 'for (var v of [1, 2])']
  if (pauses.includes('await')) loops.push('for await (const x of both(d - 1))', 'for await (v of [1, 2])')
  const atom = fc.constantFrom(
    'd',
    'typeof v',
    'arguments.length',
    ...sorts.map((name) => forms[name].call(name)),
  )
  const paused = pauses.map((word) => atom.map((operand) => `${word} ${operand}`))
  const value = fc.oneof(atom, ...paused, ...drives.map((text) => fc.constant(text)))
  const { block } = fc.letrec((tie) => ({
    block: fc
      .array(fc.tuple(tie('statement'), fc.constantFrom(';', '\n')), { maxLength: 3 })
      .map((lines) => lines.flat().join('')),
    statement: fc.oneof(
      { maxDepth: 3 },
      fc
        .tuple(
          fc.constantFrom(
            'log(@)',
            'log((() => d)(), @)',
            'var v = @',
            'if (d === 1) return @',
            'if (d === 2) throw @',
          ),
          value,
        )
        .map(([text, operand]) => text.replace('@', operand)),
      fc.constant('function v() {}'),
      fc
        .tuple(tie('block'), tie('block'), tie('block'))
        .map(([a, b, c]) => `try {${a}} catch (e) {${b}} finally {${c}}`),
      fc
        .tuple(fc.constantFrom(...loops), tie('block'), fc.constantFrom('', 'break', 'continue'))
        .map(([head, inner, jump]) => `${head} {${inner}${jump}}`),
    ),
  }))
  return block
}

function programOf(bodies) {
  const functions = sorts.map(
    (sort, index) =>
      `${forms[sort].head} ${sort}(d) { log('enter ${sort}'); if (d < 1) return; var v\n${bodies[index]}}`,
  )
  const starts = sorts.map((sort) => `try { log(${forms[sort].call(sort)}) } catch (e) { log('threw', e) }`)
  const drain = `async function drain(all) { try { for await (const x of all) log('got', x) } catch (e) { log(e) } }`
  return ['var d = 3', ...functions, drain, ...starts].join('\n')
}

/** `function v() {}` beside a `var v` in an inner block is no program. */
function compiles(code) {
  try {
    return Boolean(new Function(code))
  } catch {
    return false
  }
}

/** Four functions, one of each sort, that call each other, pause, throw and log. */
export const programs = fc
  .tuple(...sorts.map(bodyOf))
  .map(programOf)
  .filter(compiles)
