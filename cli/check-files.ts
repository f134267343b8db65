// Which files `dumpdie check` reads: the sources below a folder that git would not ignore.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import ignore, { type Ignore } from 'ignore'
import { siteFile } from '../transform/options'
import { SCRIPT_FILE } from '../transform/syntax/declared-format'
import { decodeText } from './check-text'

interface Layer {
  folder: string
  rules: Ignore
}

const NEVER_ENTERED = new Set(['node_modules', '.git'])

function layersOf(folder: string): Layer[] {
  return ['.git/info/exclude', '.gitignore'].flatMap((name) => {
    try {
      const { text } = decodeText(readFileSync(join(folder, name)))
      return [{ folder, rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) }]
    } catch {
      // Most folders have none. Without one, more is checked, never less.
      return []
    }
  })
}

/** The folders above one, outermost first, as far as a top. Undefined if there is no such top. */
function foldersUpTo(isTop: (folder: string) => boolean, folder: string): string[] | undefined {
  if (isTop(folder)) return []
  const parent = dirname(folder)
  const above = parent === folder ? undefined : foldersUpTo(isTop, parent)
  return above && [...above, parent]
}

function verdictOf({ folder, rules }: Layer, path: string, isFolder: boolean) {
  return rules.test(siteFile(path, folder) + (isFolder ? '/' : ''))
}

/** The deepest file that has a word on a path decides. */
function isIgnored(layers: Layer[], path: string, isFolder: boolean): boolean {
  const verdicts = layers.map((layer) => verdictOf(layer, path, isFolder))
  return verdicts.findLast(({ ignored, unignored }) => ignored || unignored)?.ignored ?? false
}

type OnFailure = (path: string, error: unknown) => void

function* walk(folder: string, above: Layer[], onFailure: OnFailure): Generator<string> {
  // An ignored folder is entered when it was asked for, or a deeper rule took it back.
  const layers = [...above.filter((layer) => !verdictOf(layer, folder, true).ignored), ...layersOf(folder)]
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) =>
      a.name < b.name ? -1 : 1,
    )) {
      const path = join(folder, entry.name)
      if (entry.isDirectory()) {
        if (!NEVER_ENTERED.has(entry.name) && !isIgnored(layers, path, true))
          yield* walk(path, layers, onFailure)
      } else if (entry.isFile() && SCRIPT_FILE.test(path) && !isIgnored(layers, path, false)) yield path
    }
  } catch (error) {
    onFailure(folder, error)
  }
}

/** Symbolic links are not followed, so a fix never reaches outside the folder. */
export function sourceFilesIn(folder: string, onFailure: OnFailure): Iterable<string> {
  const above =
    foldersUpTo((top) => existsSync(join(top, '.git')), folder) ??
    foldersUpTo((top) => top === process.cwd(), folder)
  return walk(folder, (above ?? []).flatMap(layersOf), onFailure)
}
