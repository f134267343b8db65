import { membersOf } from '../members'
import type { Gap } from '../model'
import { namedKeys, readProperty } from '../properties'
import { asText, own } from '../reflect'
import type { Caster, Field, Reading } from '../view'

const HOLES_STEPPED_OVER = 1000
const SAMPLES = 256

/** Finds the next index that is present. A long run of holes is crossed by the array's keys, if they are few. */
function indexFinder(array: unknown[]): (from: number, end: number) => number {
  let indices: number[] | undefined
  function looksDense(): boolean {
    let present = 0
    for (let sample = 0; sample < SAMPLES; sample++) {
      if (Object.hasOwn(array, Math.floor(((sample + 0.382) * array.length) / SAMPLES))) present++
    }
    return present > 2 && array.length < 2 ** 26
  }
  return (from, end) => {
    for (let index = from; index < end; index++) {
      if (Object.hasOwn(array, index)) return index
      if (index - from === HOLES_STEPPED_OVER && (indices || !looksDense())) {
        indices ??= Object.getOwnPropertyNames(array).map(Number).filter(Number.isInteger)
        return Math.min(end, indices.find((present) => present > index) ?? end)
      }
    }
    return end
  }
}

/** Node's `rawHeaders`: names and values in turn. */
function isHeaderList(array: unknown[]): boolean {
  if (array.length % 2 || array.length > 4000) return false
  for (let index = 0; index < array.length; index += 2) {
    if (/^(?:host|:authority|date|authorization|(?:set-)?cookie)$/i.test(asText(own(array, index)) ?? ''))
      return true
  }
  return false
}

function readItems(
  array: unknown[],
  reading: Reading,
  start: number,
  end: number,
  limit: number,
): (Field | Gap)[] {
  const nextIndex = indexFinder(array)
  const isSecret = reading.isSecret && isHeaderList(array) ? reading.isSecret : undefined
  const rows: (Field | Gap)[] = []
  for (let index = start; index < end && rows.length < limit; ) {
    const present = nextIndex(index, end)
    if (present > index) rows.push({ gap: 'empty', count: present - index })
    else if (index % 2 && isSecret?.(asText(own(array, index - 1)) ?? ''))
      rows.push({ key: index, note: 'masked' })
    else rows.push(readProperty(array, index, reading))
    index = Math.max(present, index + 1)
  }
  return rows
}

export const castArray: Caster = (subject) => {
  const array = subject.value as unknown[]
  const { length } = array
  const { attributes, methods } = membersOf(subject, namedKeys(array, length))
  return {
    kind: 'array',
    size: length,
    items: { length, read: (...span) => readItems(array, subject.reading, ...span) },
    attributes,
    methods,
  }
}
