/** The source file behind each `dist/entries/NAME`, which package.json's `exports` point to. */
export const entries = {
  index: 'runtime/index.ts',
  runtime: 'runtime/dump/compiled.ts',
  express: 'runtime/adapters/express.ts',
  fastify: 'runtime/adapters/fastify.ts',
  http: 'runtime/adapters/http.ts',
  globals: 'runtime/globals.ts',
  'babel-plugin': 'babel-plugin/index.ts',
  'ts-transformer': 'ts-transformer/index.ts',
  register: 'transform/loader/register.ts',
  vite: 'transform/bundlers/vite.ts',
  esbuild: 'transform/bundlers/esbuild.ts',
  rollup: 'transform/bundlers/rollup.ts',
  webpack: 'transform/bundlers/webpack.ts',
}

/** The source file behind each `dist/entries/NAME.mjs` that a `browser` condition points to. */
export const browserEntries = {
  console: { source: 'runtime/console/index.ts', typedAs: ['index', 'runtime'] },
  'console-globals': { source: 'runtime/console/globals.ts', typedAs: ['globals'] },
}

/**
 * The four faces of one entry point. The code exists once, as CommonJS, so `import` and `require` meet the
 * same objects. An entry with a default export is that function itself under `require`.
 */
export function entryFiles(name, exported) {
  const target = `'../${entries[name].replace(/\.ts$/, '.js')}'`
  const named = exported.filter((key) => key !== 'default')
  const reexport = named.length ? `export const { ${named.join(', ')} } = entry\n` : ''
  const esm = `import entry from './${name}.js'\n${reexport}`
  if (!exported.includes('default')) {
    const types = `export * from ${target}\n`
    return { js: `module.exports = { ...require(${target}) }\n`, mjs: esm, 'd.ts': types, 'd.mts': types }
  }
  const typed = `import * as source from ${target}\n`
  const members = exported.map((key) => `${key}: typeof source.${key}`).join('; ')
  return {
    js: `const source = require(${target})\nmodule.exports = Object.assign(source.default, source)\n`,
    mjs: `${esm}export default entry\n`,
    'd.ts': `${typed}declare const entry: typeof source.default & { ${members} }\nexport = entry\n`,
    'd.mts': [
      `import entry from './${name}.js'`,
      `export { ${named.join(', ')} } from ${target}`,
      'declare const main: typeof entry.default',
      'export default main\n',
    ].join('\n'),
  }
}
