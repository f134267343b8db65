import type { Node } from '@babel/types'
import type * as TS from 'typescript'
import { type Builders, build, type Code, type Statement } from '../transform/rules/code'

/** `kept` gives TypeScript's own node for a piece of source. */
export function nodeBuilders(ts: typeof TS, kept: (node: Node) => TS.Expression) {
  const { factory: make } = ts
  const expression = (code: Code): TS.Expression => build(codes, code)

  const codes: Builders<Code, TS.Expression> = {
    source: ({ node }) => kept(node),
    name: ({ name }) => make.createIdentifier(name),
    literal: ({ value }) => {
      if (value === null) return make.createNull()
      return typeof value === 'number' ? make.createNumericLiteral(value) : make.createStringLiteral(value)
    },
    identity: () => {
      const parameter = make.createParameterDeclaration(undefined, undefined, 'x')
      return make.createArrowFunction(
        undefined,
        undefined,
        [parameter],
        undefined,
        undefined,
        make.createIdentifier('x'),
      )
    },
    group: ({ inner }) => make.createParenthesizedExpression(expression(inner)),
    member: ({ object, key }) =>
      typeof key === 'number'
        ? make.createElementAccessExpression(expression(object), key)
        : make.createPropertyAccessExpression(expression(object), key),
    call: ({ callee, items }) =>
      make.createCallExpression(expression(callee), undefined, items.map(expression)),
    sequence: ({ items }) => items.map(expression).reduce((left, right) => make.createComma(left, right)),
    array: ({ items }) => make.createArrayLiteralExpression(items.map(expression)),
    object: ({ entries }) =>
      make.createObjectLiteralExpression(
        entries.map(([key, value]) => make.createPropertyAssignment(key, expression(value))),
      ),
  }

  const statements: Builders<Statement, TS.Statement> = {
    expression: ({ code }) => make.createExpressionStatement(expression(code)),
    nothing: () => make.createBlock([]),
    var: ({ name, code }) =>
      make.createVariableStatement(undefined, [
        make.createVariableDeclaration(name, undefined, undefined, expression(code)),
      ]),
    // tsc renames only the named imports that its checker has seen. A namespace needs no renaming.
    import: ({ name, from }) => {
      const clause = make.createImportClause(
        false,
        undefined,
        make.createNamespaceImport(make.createIdentifier(name)),
      )
      return make.createImportDeclaration(undefined, clause, make.createStringLiteral(from))
    },
    export: ({ name, as }) =>
      make.createExportDeclaration(
        undefined,
        false,
        make.createNamedExports([make.createExportSpecifier(false, name, as)]),
      ),
  }

  return { expression, statement: (statement: Statement): TS.Statement => build(statements, statement) }
}
