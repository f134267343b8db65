import type * as t from '@babel/types'
import { type Builders, build, type Code, type Statement } from '../transform/rules/code'

/** The `@babel/types` of the Babel that is running, whose nodes differ from one major version to the next. */
export type Types = typeof t

export function nodeBuilders(types: Types) {
  const { identifier, stringLiteral, valueToNode } = types
  const expression = (code: Code): t.Expression => build(codes, code)

  const codes: Builders<Code, t.Expression> = {
    source: ({ node }) => node as t.Expression,
    name: ({ name }) => identifier(name),
    literal: ({ value }) => valueToNode(value),
    identity: () => types.arrowFunctionExpression([identifier('x')], identifier('x')),
    // Babel's printer adds the parentheses that are needed.
    group: ({ inner }) => expression(inner),
    member: ({ object, key }) =>
      typeof key === 'number'
        ? types.memberExpression(expression(object), valueToNode(key), true)
        : types.memberExpression(expression(object), identifier(key)),
    call: ({ callee, items }) => types.callExpression(expression(callee), items.map(expression)),
    sequence: ({ items }) => types.sequenceExpression(items.map(expression)),
    array: ({ items }) => types.arrayExpression(items.map(expression)),
    object: ({ entries }) =>
      types.objectExpression(
        entries.map(([key, value]) => types.objectProperty(identifier(key), expression(value))),
      ),
  }

  const statements: Builders<Statement, t.Statement> = {
    expression: ({ code }) => types.expressionStatement(expression(code)),
    nothing: () => types.blockStatement([]),
    var: ({ name, code }) =>
      types.variableDeclaration('var', [types.variableDeclarator(identifier(name), expression(code))]),
    import: ({ name, from }) =>
      types.importDeclaration([types.importNamespaceSpecifier(identifier(name))], stringLiteral(from)),
    export: ({ name, as }) => {
      const exported = types.isValidIdentifier(as, false) ? identifier(as) : stringLiteral(as)
      return types.exportNamedDeclaration(null, [types.exportSpecifier(identifier(name), exported)])
    },
  }

  return { expression, statement: (statement: Statement): t.Statement => build(statements, statement) }
}
