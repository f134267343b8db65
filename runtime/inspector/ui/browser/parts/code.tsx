import './code.css'
import type { ComponentChildren } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import { writeClipboard } from '../../../../render/browser/clipboard'
import { escapeValue } from '../../../../render/escape'
import type { QueryDetail } from '../../../api/types'
import type { Piece } from '../text/pieces'
import { sqlLine } from '../text/sql'

/** Beyond this many, the pieces of a text stay plain: an element for each would stall the page. */
const MAX_COLOURED = 30_000

function markup([text, colour]: Piece, index: number): string {
  const html = escapeValue(text.replaceAll('\r\n', '\n'))
  return colour && index < MAX_COLOURED ? `<span class="ink-${colour}">${html}</span>` : html
}

/** Coloured text, through the dump page's escaper, which also shows characters that would go unseen. */
export const Pieces = ({ pieces }: { pieces: Piece[] }) => (
  <code class="ink" dangerouslySetInnerHTML={{ __html: pieces.map(markup).join('') }} />
)

export const Text = ({ text }: { text: string }) => <Pieces pieces={[[text]]} />

export const SqlLine = ({ query }: { query: QueryDetail }) =>
  useMemo(() => <Pieces pieces={sqlLine(query)} />, [query])

/** A box that may scroll, and so must take the focus. */
const Scroller = (props: { label: string; class: string; children: ComponentChildren }) => (
  // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard could not scroll it otherwise
  <figure class={`scroller ${props.class}`} aria-label={props.label} tabIndex={0}>
    {props.children}
  </figure>
)

export const CodeBlock = ({ label, pieces }: { label: string; pieces: Piece[] }) => (
  <Scroller class="code" label={label}>
    <pre>
      {useMemo(
        () => (
          <Pieces pieces={pieces} />
        ),
        [pieces],
      )}
    </pre>
  </Scroller>
)

export function CopyButton({ text, what }: { text: string; what: string }) {
  const [outcome, setOutcome] = useState('')
  async function onClick({ currentTarget }: Event): Promise<void> {
    const button = currentTarget as HTMLElement
    setOutcome((await writeClipboard(text, document.body)) ? 'Copied' : 'The browser refused')
    button.focus({ preventScroll: true })
    setTimeout(setOutcome, 1500, '')
  }
  return (
    <button type="button" class="button small" aria-live="polite" onClick={onClick}>
      {outcome || 'Copy'}
      <span class="spoken"> {what}</span>
    </button>
  )
}
