import { writeClipboard } from './clipboard'
import { pathOf } from './copy-path'
import { sourceOf } from './copy-value'
import { element } from './element'
import { lineOf, type Row } from './rows'

export type Copier = (what: 'value' | 'path', row: Row) => Promise<void>

const TOAST_MS = 2000

export function createCopier(dumps: HTMLElement): Copier {
  const toast = element('div', { className: 'toast', role: 'status' })
  dumps.append(toast)
  let timer: number | undefined
  const say = (message: string): void => {
    toast.textContent = message
    window.clearTimeout(timer)
    timer = window.setTimeout(() => toast.replaceChildren(), TOAST_MS)
  }
  return async (what, row) => {
    if (row.classList.contains('gap')) return
    const text = what === 'path' ? pathOf(row) : sourceOf(row)
    if (text === undefined) return say('No property path leads to this row')
    const copied = await writeClipboard(text, dumps)
    lineOf(row).focus({ preventScroll: true })
    say(copied ? `Copied ${text.slice(0, 200)}` : 'The browser refused to copy')
  }
}
