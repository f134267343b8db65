import type { Branch } from './calls'

/** A stretch in which none of the request's code ran. */
interface Gap {
  /** On the clock of `Gaps.total`. */
  start: number
  waitingMs: number
  othersMs: number
  /** The function that started the timer or I/O which ended it. */
  starter: Branch | undefined
}

export interface Gaps {
  /** The length of all gaps so far: a clock that runs only while the request waits. */
  total(): number
  add(waitingMs: number, othersMs: number, starter: Branch | undefined): void
  /** Gives a function the gaps since it paused that nobody has yet, and says how long they were. */
  claim(branch: Branch, since: number): number
  /** Gives each gap that no `await` has claimed to its starter, if it has one. */
  settle(): void
}

const MAX_OPEN = 10_000

function charge(branch: Branch, { waitingMs, othersMs }: Gap): number {
  branch.waitingMs += waitingMs
  branch.othersMs += othersMs
  return waitingMs + othersMs
}

/** The innermost `await` comes back first, so it claims a gap before those that only waited for it. */
export function createGaps(): Gaps {
  let open: Gap[] = []
  let total = 0
  return {
    total: () => total,
    add(waitingMs, othersMs, starter) {
      const last = open.at(-1)
      if (last && open.length >= MAX_OPEN) {
        last.waitingMs += waitingMs
        last.othersMs += othersMs
      } else open.push({ start: total, waitingMs, othersMs, starter })
      total += waitingMs + othersMs
    },
    claim(branch, since) {
      let claimed = 0
      while ((open.at(-1)?.start ?? -1) >= since) claimed += charge(branch, open.pop() as Gap)
      return claimed
    },
    settle() {
      for (const gap of open) if (gap.starter) charge(gap.starter, gap)
      open = open.filter(({ starter }) => !starter)
    },
  }
}
