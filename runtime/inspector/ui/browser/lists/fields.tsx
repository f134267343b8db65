// Controls that each stand for one parameter of the address.
import { useEffect, useMemo, useRef, useState } from 'preact/hooks'
import { type Changes, currentParams, hrefWith, navigate } from '../router'

const TYPING_MS = 200
const PERIOD_STEP_MS = 10_000

const paramOf = (name: string): string => currentParams().get(name) ?? ''

const filterBy = (changes: Changes, how?: 'replaceState'): void =>
  navigate(hrefWith({ ...changes, offset: null }), how)

interface FieldProps {
  name: string
  label: string
}

interface InputProps extends FieldProps {
  /** A text that does not fit is shown as wrong, and not applied. */
  pattern?: string
  placeholder?: string
  suggestions?: string[]
}

export function TextField({ name, label, suggestions, ...attributes }: InputProps) {
  const applied = paramOf(name)
  const [draft, setDraft] = useState<string>()
  const timer = useRef(0)
  useEffect(() => () => clearTimeout(timer.current), [])
  useEffect(() => setDraft((typed) => (typed === applied || !timer.current ? undefined : typed)), [applied])

  function onInput({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    setDraft(input.value)
    clearTimeout(timer.current)
    timer.current = window.setTimeout(() => {
      timer.current = 0
      // One step of history for a whole word.
      if (input.validity.valid) filterBy({ [name]: input.value }, paramOf(name) ? 'replaceState' : undefined)
    }, TYPING_MS)
  }

  const isSearch = name === 'q'
  return (
    <label class={isSearch ? 'field query-field' : 'field'}>
      <span class={isSearch ? 'spoken' : undefined}>{label}</span>
      <input
        {...attributes}
        {...(isSearch ? { type: 'search' } : { type: 'text', list: suggestions && `${name}-list` })}
        value={draft ?? applied}
        onInput={onInput}
        autocomplete="off"
        spellcheck={false}
      />
      {suggestions && (
        <datalist id={`${name}-list`}>
          {suggestions.map((value) => (
            <option key={value} value={value} />
          ))}
        </datalist>
      )}
    </label>
  )
}

interface SelectProps extends FieldProps {
  /** Titles by their values; '' is for no filter. */
  options: Record<string, string>
  /** Parameters that a choice here replaces. */
  clears?: Changes
}

export function SelectField({ name, label, options, clears }: SelectProps) {
  const value = paramOf(name)
  const all = Object.entries(options)
  if (!Object.hasOwn(options, value)) all.push([value, value])
  return (
    <label class="field">
      <span class="spoken">{label}</span>
      <select value={value} onChange={(event) => filterBy({ ...clears, [name]: event.currentTarget.value })}>
        {all.map(([each, title]) => (
          <option key={each} value={each}>
            {title}
          </option>
        ))}
      </select>
    </label>
  )
}

export function FlagField({ name, label }: FieldProps) {
  const isOn = /^(true|1)$/.test(paramOf(name))
  return (
    <button
      type="button"
      class="button"
      aria-pressed={isOn}
      onClick={() => filterBy({ [name]: isOn ? null : 'true' })}
    >
      {label}
    </button>
  )
}

/** A moment as a `datetime-local` field writes it. */
function localTime(param: string): string {
  const date = new Date(/^\d+$/.test(param) ? Number(param) : param)
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * 60_000)
  return shifted.toJSON()?.slice(0, 19) ?? ''
}

export function MomentField({ name, label }: FieldProps) {
  const value = localTime(paramOf(name))
  function onChange({ currentTarget: input }: { currentTarget: HTMLInputElement }): void {
    const at = new Date(input.value).getTime()
    // A year is typed a digit at a time, and 0002 is not yet meant.
    if (at >= 0 || (!input.value && input.validity.valid))
      filterBy({ [name]: at || null, last: null }, 'replaceState')
  }
  // Rendering it again, as a live list does, would wipe a half-typed date.
  return useMemo(
    () => (
      <label class="field moment-field">
        <span>{label}</span>
        <input type="datetime-local" step="1" value={value} onChange={onChange} />
      </label>
    ),
    [value],
  )
}

const periods: Record<string, [title: string, minutes: number]> = {
  '5m': ['Last 5 minutes', 5],
  '15m': ['Last 15 minutes', 15],
  '1h': ['Last hour', 60],
  '24h': ['Last 24 hours', 24 * 60],
  '7d': ['Last 7 days', 7 * 24 * 60],
}

export function PeriodField() {
  const titles = Object.entries(periods).map(([value, [title]]) => [value, title])
  const options = {
    '': paramOf('from') || paramOf('to') ? 'Chosen times' : 'Any time',
    ...Object.fromEntries(titles),
  }
  return <SelectField name="last" label="Period" options={options} clears={{ from: null, to: null }} />
}

/** The API's `from` and `to` for the address. A period moves on in steps, as each new start means a new read. */
export function timeRange(): Changes {
  const minutes = periods[paramOf('last')]?.[1]
  const now = Math.floor(Date.now() / PERIOD_STEP_MS) * PERIOD_STEP_MS
  return { from: minutes ? now - minutes * 60_000 : paramOf('from'), to: paramOf('to') }
}
