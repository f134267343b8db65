import { randomBytes } from 'node:crypto'

const COUNTER_START = 36 ** 3
const processPart = randomBytes(6).toString('hex')
let lastTime = 0
let timePart = ''
let counter = COUNTER_START

/** 25 letters and digits that sort by time: the millisecond, a count within it, and this process's own part. */
export function nextId(now: number): string {
  // When the clock steps back, the count goes on in the latest millisecond seen.
  if (now > lastTime || counter === 36 ** 4) {
    lastTime = Math.max(now, lastTime + 1)
    timePart = lastTime.toString(36).padStart(9, '0')
    counter = COUNTER_START
  }
  return timePart + (counter++).toString(36) + processPart
}
