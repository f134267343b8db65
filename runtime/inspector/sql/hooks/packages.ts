import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { delimiter, dirname, isAbsolute, join, resolve, sep } from 'node:path'
import { captureStack, parseStack } from '../../../stack/frames'

interface Manifest {
  name?: string
  type?: string
  dependencies?: Record<string, string>
  devDependencies?: Record<string, string>
}

/** Packages that bring a driver, or a part of one, of their own. */
const CARRIERS = /^(?:pg$|@prisma\/(?:adapter-|client$)|@mikro-orm\/)/
const manifests = new Map<string, Manifest>()

export function manifestOf(folder: string): Manifest {
  let manifest = manifests.get(folder)
  if (!manifest) {
    try {
      manifest = Object(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))) as Manifest
    } catch {
      manifest = {}
    }
    manifests.set(folder, manifest)
  }
  return manifest
}

const ancestors = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...ancestors(dirname(folder))]

/** Where the app may be: its working directory, its main script and the files that are calling us. */
function startingFolders(): string[] {
  const callers = parseStack(captureStack(30).stack).filter(({ app, file }) => app && isAbsolute(file))
  const files = [resolve(process.argv[1] ?? '.'), ...callers.map(({ file }) => file)]
  return [process.cwd(), ...files.map(dirname)]
}

/** Nearest first. pnpm links every package of a workspace into the second kind of folder. */
function moduleFolders(folder: string): string[] {
  const above = ancestors(folder).flatMap((at) => [
    join(at, 'node_modules'),
    join(at, 'node_modules/.pnpm/node_modules'),
  ])
  return [...above, ...(process.env.NODE_PATH?.split(delimiter) ?? [])].filter(existsSync)
}

/**
 * The folders of the installed copies of these packages that the app could import: directly, under an alias,
 * or through a package of its workspace.
 */
export function installedCopies(names: ReadonlySet<string>): Set<string> {
  const copies = new Set<string>()
  const visiting = new Set(startingFolders())
  for (const folder of visiting) {
    const places = moduleFolders(folder)
    const project = ancestors(folder).find((at) => existsSync(join(at, 'package.json')))
    const { dependencies, devDependencies } = project ? manifestOf(project) : ({} as Manifest)
    const installed = folder.includes(`${sep}node_modules${sep}`)
    for (const name of new Set([
      ...names,
      ...Object.keys({ ...dependencies, ...(installed ? {} : devDependencies) }),
    ])) {
      const link = places.map((place) => join(place, name)).find(existsSync)
      if (!link) continue
      const real = realpathSync(link)
      const manifest = manifestOf(real)
      const inWorkspace = !real.includes(`${sep}node_modules${sep}`) && manifest.name !== 'dumpdie'
      if (names.has(manifest.name as string)) copies.add(real)
      if (inWorkspace || CARRIERS.test(name)) visiting.add(real)
    }
  }
  return copies
}
