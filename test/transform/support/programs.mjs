// Random programs that are full of our calls. `log` shows the order of effects, and the values reach it.
import fc from 'fast-check'

// In a template, # is an expression that binds tightly, @ is any argument, § a statement and ¶ one of our names.
// Nothing turns a function into text, which a rewrite changes.
const ATOMS = [
  'n',
  'o',
  'o.p',
  'o.who',
  '1',
  '"s"',
  'null',
  '(n++)',
  'log(n += 2)',
  '[]',
  'dump()',
  'mine.dump(n)',
]
const FORMS = {
  '¶': ['dump', 'dump', 'dd', 'globalThis.dump'],
  '#': [
    ...[
      '¶(@)',
      '¶(@)',
      '¶(@)',
      '¶(@, @)',
      '¶(@, @, @)',
      '¶(\n@,\n)',
      '¶(/* a */ @ // b\n)',
      '¶?.(@)',
      '(¶)(@)',
    ],
    ...['¶(...each(@))', '¶(@, ...each(@))', '¶(...[], @)', '[@].map(¶)[0]', '¶(¶)(@)', '¶(o.who)()'],
    ...['¶({ p: @ }).p', '¶(function () { return @ })()', '¶(() => @)()', '¶?.(o).who()', '¶(o).p'],
    ...['(¶(n + 1) * 2)', '(1 - ¶(-n))', 'log(@)', '(@)', '(@, @)', '[@, @][1]', '(() => @)()'],
    '((dump) => dump(@))(mine.dump)',
  ],
  '@': [
    '#',
    '#',
    '#',
    '# && #',
    '# || #',
    '# ?? #',
    '# ? # : #',
    '# === #',
    'kept = #',
    '!#',
    'void #',
    '({ kept } = { kept: # }).kept',
  ],
  '§': [
    ...[
      '¶(@)',
      '¶(@, @)',
      '¶(@);',
      '¶(@); ¶(@)',
      ';@',
      ';@',
      'log(@)',
      'log',
      'kept = @',
      ';[@].forEach(log)',
    ],
    ...['n && ¶(@)', 'if (@) ¶(@); else log("else")', 'if (@) ¶(@, @)\nelse ¶(@)', 'if (@) {\n§\n§\n}'],
    ...['{ const dd = mine.dump; dd(@) }', 'for (var i = 0, v = @; i < 2; ¶(i++)) ¶(@)', '¶(o.who)()'],
    ...['log((function () {\n§\nreturn #\n})())', 'switch (@) { default:\n§\n§\n}', '¶(@)?.p'],
  ],
}

const HEAD = `let n = 0, kept
const o = { p: 1, who() { return log(this === o) } }, mine = { dump: (value) => log(value) }
function* each(value) { yield log(value) }
`

/** Each choice picks a template for the next hole. When they run out, the holes get the plainest one. */
function write(choices) {
  let used = 0
  const expand = (text, depth) =>
    text.replace(/[#@§¶]/g, (hole) => {
      const choice = choices[used++] ?? 0
      const atom = hole === '#' && (depth > 5 || choice % 3 === 0)
      const forms = atom ? ATOMS : FORMS[hole]
      return expand(forms[Math.floor(choice / 3) % forms.length], depth + 1)
    })
  return `${HEAD}${expand('§\n§\n§\n§', 0)}\nlog(n, kept)\n`
}

export const programs = fc
  .array(fc.noBias(fc.nat(9999)), { minLength: 20, maxLength: 160, size: 'max' })
  .map(write)
