import './panel.css'
import './controls.css'
import type { ComponentChildren } from 'preact'
import { Text } from './code'

interface PanelProps {
  title: ComponentChildren
  id?: string
  class?: string
  /** Beside the title. */
  about?: ComponentChildren
  /** At the far end of the head. */
  tools?: ComponentChildren
  children: ComponentChildren
}

export const Panel = ({ title, id, about, tools, children, ...rest }: PanelProps) => (
  <section id={id} class={`card panel ${rest.class ?? ''}`}>
    <div class="panel-head">
      <h2>{title}</h2>
      {about && <p>{about}</p>}
      {tools && <div class="panel-tools">{tools}</div>}
    </div>
    {children}
  </section>
)

interface ChoiceProps<Value> {
  choices: [value: Value, title: string][]
  value: Value
  onChange(value: Value): void
}

/** A row of buttons, of which one is down. */
export const Choice = <Value,>({ choices, value, onChange }: ChoiceProps<Value>) => (
  <span class="choice">
    {choices.map(([each, title]) => (
      <button
        key={title}
        type="button"
        class="button small"
        aria-pressed={each === value}
        onClick={() => onChange(each)}
      >
        {title}
      </button>
    ))}
  </span>
)

export const Pairs = ({ pairs }: { pairs: [name: string, value: ComponentChildren][] }) => (
  <dl class="pairs">
    {pairs.map(([name, value], index) => (
      <div key={index}>
        <dt>
          <Text text={name} />
        </dt>
        <dd>{typeof value === 'string' ? <Text text={value} /> : value}</dd>
      </div>
    ))}
  </dl>
)

/** Headers or a parsed query string, under a heading. A name with several values has a row for each. */
export function Fields({ title, fields }: { title: string; fields: Record<string, string | string[]> }) {
  const pairs = Object.entries(fields).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, String(value)]),
  )
  if (pairs.length === 0) return null
  return (
    <div class="part">
      <h3>{title}</h3>
      <Pairs pairs={pairs} />
    </div>
  )
}
