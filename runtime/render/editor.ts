import { absolutePath } from '../stack/project-paths'
import { escapeHtml } from './escape'
import { editorTemplates, type PageOptions } from './options'

const DRIVE = /^[a-z]:[\\/]/i
// `node:events`, `<anonymous>`, `https://...`: places that are no file.
const NO_FILE = /^(?:[a-z][a-z\d+.-]+:|<|$)/i

const withSlashes = (path: string): string => path.replaceAll('\\', '/').replace(/\/$/, '')

function mapped(path: string, pathMap: Record<string, string>): string {
  const [longest] = Object.entries(pathMap)
    .map(([from, to]) => ({ from: withSlashes(from), to: withSlashes(to) }))
    .filter(({ from }) => path.startsWith(`${from}/`))
    .sort((a, b) => b.from.length - a.from.length)
  return longest ? longest.to + path.slice(longest.from.length) : path
}

/** The URL that opens a place in the user's editor; not yet escaped for HTML. `file` may be project-relative. */
export function editorLink(
  file: string | null,
  line: number | null,
  column: number | null,
  { editor, pathMap }: Required<PageOptions>,
): string | undefined {
  if (!editor || file === null || NO_FILE.test(file)) return undefined
  const path = mapped(withSlashes(DRIVE.test(file) ? file : absolutePath(file)), pathMap)
  const encoded = encodeURIComponent(path.toWellFormed()).replaceAll('%2F', '/').replaceAll('%3A', ':')
  const template = (editorTemplates as Record<string, string>)[editor] ?? editor
  const parts: Record<string, string | number> = { file: encoded, line: line ?? 1, column: column ?? 1 }
  // In `vscode://file/{file}` the template's slash is the path's first.
  const joined = encoded.startsWith('/') ? template.replace(/(?<!:\/)\/(?=\{file\})/g, '') : template
  return joined.replace(/\{(file|line|column)\}/g, (_, name: string) => String(parts[name]))
}

/** `label:line`, as a link to the editor where there is one. */
export function renderPlace(
  label: string,
  { file, line, column }: { file: string | null; line: number | null; column: number | null },
  options: Required<PageOptions>,
): string {
  const text = escapeHtml(line === null ? label : `${label}:${line}`)
  const link = editorLink(file, line, column, options)
  return link
    ? `<a class="place" href="${escapeHtml(link)}" title="Open in the editor">${text}</a>`
    : `<span class="place">${text}</span>`
}
