const WORD = /\b(?:dump(?:die)?|dd)\b/g
const CALL = /[ \t]*(?:\?\.|!|<[^()\n]*>)?[ \t]*\(/y
const QUOTE = /['"`]/

/** Whether the word between `start` and `end` stands where the name of a variable could. */
function mayBeVariable(code: string, start: number, end: number): boolean {
  const [before = '', after = ''] = [code[start - 1], code[end]]
  if (/[$#\\]/.test(before) || /[$'"]/.test(after)) return false
  if (before === '.') return code[start - 2] === '.'
  CALL.lastIndex = end
  if (CALL.test(code)) return true
  // `<dd>`, `yyyy/mm/dd`, `dd-mm`, `'dd MMM'`: nobody does arithmetic on a function.
  if (before === '/') return code[start - 2] === '*'
  return !/[-<'"]/.test(before) && after !== '-'
}

/**
 * A test of the text alone: false means that the file holds nothing of ours and need not be parsed. This is
 * all that most files of a build ever cost.
 */
export function mayHoldCalls(code: string): boolean {
  let reachesGlobal: boolean | undefined
  WORD.lastIndex = 0
  for (let match = WORD.exec(code); match; match = WORD.exec(code)) {
    if (match[0] === 'dumpdie') {
      if (QUOTE.test(code[match.index - 1] ?? '')) return true
    } else {
      reachesGlobal ??= code.includes('globalThis')
      if (reachesGlobal || mayBeVariable(code, match.index, WORD.lastIndex)) return true
    }
  }
  return false
}

/** For a file that does not parse: whether it seems to call or import our functions. */
export function seemsToHoldCalls(code: string): boolean {
  return /(?:(?<![\w$.#])|globalThis\??\.)(?:dump|dd)\s*(?:\?\.|!|<[^()]*>)?\s*\(|[(,]\s*(?:dump|dd)\s*\)|['"]dumpdie['"]/.test(
    code,
  )
}
