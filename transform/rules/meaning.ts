import type { Node } from '@babel/types'
import type { Binding, Scopes } from '../syntax/scopes'
import {
  isCall,
  isFunction,
  isMember,
  isWritten,
  keyName,
  slotOf,
  stringValue,
  type Tree,
  unwrap,
  valueSlot,
} from '../syntax/tree'

export type FunctionName = 'dump' | 'dd'

/** What an expression stands for, where that concerns us. `loading` is the promise of `import('dumpdie')`. */
export interface Meaning {
  is: FunctionName | 'module' | 'loading' | 'globalThis'
  /** It comes from the package, not from the global object. */
  imported: boolean
}

export interface Meanings {
  /** Of an expression, or of a name where it is declared. */
  of(node: Node): Meaning | undefined
  /** Of the value that a pattern or an assignment's target is given. */
  givenTo(target: Node): Meaning | undefined
}

export const PACKAGE = 'dumpdie'
const MODULE: Meaning = { is: 'module', imported: true }

/** What tsc, Babel and esbuild wrap a `require` in when they compile an `import`. */
const INTEROP =
  /^_+(?:importStar|importDefault|interopRequire(?:Wildcard|Default)|interop_require_\w+|toESM)\d*$/

export const isFunctionName = (name: string | undefined): name is FunctionName =>
  name === 'dump' || name === 'dd'

export const isImportCall = (node: Node): boolean =>
  node.type === 'ImportExpression' || (isCall(node) && node.callee.type === 'Import')

/** The specifier of a `require()` or an `import()`. */
export function loadedBy(node: Node): string | undefined {
  if (node.type === 'ImportExpression') return stringValue(node.source)
  if (node.type === 'TSExternalModuleReference') return node.expression.value
  if (!isCall(node)) return undefined
  const requires = node.callee.type === 'Identifier' && /^_*require$/.test(node.callee.name)
  return requires || isImportCall(node) ? stringValue(node.arguments[0]) : undefined
}

/** The expression whose value this one only hands on: the `x` of `(0, x)` and `__importStar(x)`. */
export function handedOn(node: Node): Node | undefined {
  if (node.type === 'SequenceExpression') {
    const [first, last, more] = node.expressions
    return first?.type === 'NumericLiteral' && !more ? last : undefined
  }
  return isCall(node) && INTEROP.test(keyName(node.callee) ?? '') ? node.arguments[0] : undefined
}

function memberOf(owner: Meaning | undefined, name: string | undefined): Meaning | undefined {
  if (owner?.is === 'module' && name === 'default') return owner
  const holdsThem = owner?.is === 'module' || owner?.is === 'globalThis'
  return holdsThem && isFunctionName(name) ? { is: name, imported: owner.imported } : undefined
}

export function findMeanings(tree: Tree, scopes: Scopes): Meanings {
  const known = new Map<Binding, Meaning | undefined>()

  function givenTo(target: Node): Meaning | undefined {
    const { parent, key, list } = valueSlot(tree, target)
    switch (parent.type) {
      case 'VariableDeclarator':
        return parent.init ? of(parent.init) : undefined
      case 'AssignmentExpression':
        return of(parent.right)
      case 'AssignmentPattern':
        return givenTo(parent)
      case 'ObjectProperty':
        return memberOf(givenTo(slotOf(tree, parent).parent), keyName(parent))
      case 'TSImportEqualsDeclaration':
        return of(parent.moduleReference)
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier': {
        if (stringValue((slotOf(tree, parent).parent as { source: Node }).source) !== PACKAGE)
          return undefined
        return parent.type === 'ImportSpecifier' ? memberOf(MODULE, keyName(parent.imported)) : MODULE
      }
    }
    return isFunction(parent) && key === 'params' && list?.[0] === target ? resolvedFor(parent) : undefined
  }

  /** `import('dumpdie').then(callback)` */
  function resolvedFor(callback: Node): Meaning | undefined {
    const { parent } = slotOf(tree, callback)
    if (!isCall(parent) || parent.arguments[0] !== callback || !isMember(parent.callee)) return undefined
    return keyName(parent.callee) === 'then' && of(parent.callee.object)?.is === 'loading'
      ? MODULE
      : undefined
  }

  function ofBinding(binding: Binding): Meaning | undefined {
    if (!known.has(binding)) {
      // Set first, so that `var a = b, b = a` ends.
      known.set(binding, undefined)
      const [declaration, again] = binding.declarations
      const meaning = declaration && !again ? givenTo(declaration) : undefined
      if (meaning && !binding.references.some((name) => isWritten(tree, name))) known.set(binding, meaning)
    }
    return known.get(binding)
  }

  function of(expression: Node): Meaning | undefined {
    const node = unwrap(expression)
    if (node.type === 'Identifier') {
      const binding = scopes.bindings.get(node)
      if (binding) return ofBinding(binding)
      const { name } = node
      const global = scopes.free.has(node) && (isFunctionName(name) || name === 'globalThis')
      return global ? { is: name, imported: false } : undefined
    }
    if (isMember(node)) {
      const name = keyName(node)
      return isFunctionName(name) || name === 'default' ? memberOf(of(node.object), name) : undefined
    }
    if (node.type === 'AwaitExpression') return of(node.argument)?.is === 'loading' ? MODULE : undefined
    if (loadedBy(node) === PACKAGE) return isImportCall(node) ? { is: 'loading', imported: true } : MODULE
    const inner = handedOn(node)
    return inner && of(inner)
  }

  return { of, givenTo }
}
