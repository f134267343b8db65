import { useState } from 'preact/hooks'
import type { LinkedFrame } from '../../../api/types'
import { Place } from '../parts/labels'
import { Panel } from '../parts/panel'
import { SourceLines } from '../parts/source'

interface StackProps {
  id: string
  query: number
  stack: LinkedFrame[]
}

function FrameRow({ id, query, stack, index }: StackProps & { index: number }) {
  const frame = stack[index] as LinkedFrame
  const [isOpen, setOpen] = useState(index === 0 && frame.app)
  return (
    <li class={frame.app ? 'own' : undefined}>
      <div class="frame-head">
        <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {frame.name || '(anonymous)'}
        </button>
        <Place at={frame} />
      </div>
      {isOpen && <SourceLines id={id} query={query} frame={index} context={6} />}
    </li>
  )
}

export const Stack = (props: StackProps) => (
  <Panel title="Stack" about={props.stack[0]?.app && 'your own line first'}>
    {props.stack.length === 0 ? (
      <p class="remark">No stack was recorded for this query.</p>
    ) : (
      <ol class="call-stack">
        {props.stack.map((_, index) => (
          <FrameRow key={index} {...props} index={index} />
        ))}
      </ol>
    )}
  </Panel>
)
