import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

export type ModuleFormat = 'module' | 'commonjs'

export const SCRIPT_FILE = /\.[cm]?[jt]sx?$/

export function extensionFormat(filename: string): ModuleFormat | undefined {
  const letter = /\.([cm])[jt]s$/.exec(filename)?.[1]
  if (!letter) return undefined
  return letter === 'm' ? 'module' : 'commonjs'
}

/** The `type` of the nearest package.json above a path. */
export function packageFormat(path: string): ModuleFormat {
  const folder = dirname(path)
  try {
    const { type } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8').trimStart())
    return type === 'module' ? 'module' : 'commonjs'
  } catch (error) {
    return error instanceof SyntaxError || folder === path ? 'commonjs' : packageFormat(folder)
  }
}
