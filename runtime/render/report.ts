import type { Dump } from '../dump/model'
import type { Frame } from '../stack/frames'

/** All that a reply or the terminal shows of a request's dumps. */
export interface Report {
  dumps: Dump[]
  /** Dumps that found no room, which were counted and not read. */
  dropped: number
  /** The option to raise for them. Default: `maxDumps`. */
  droppedBy?: 'maxDumps' | 'maxValues'
  died: boolean
  request?: { method: string; url: string }
  /** What the app would have sent. Absent when `dd` stopped it first. */
  response?: { status: number; location?: string; unfinished?: boolean }
  error?: ReportedError
  /** What the error wraps, nearest first. */
  causes?: ReportedError[]
  /** The request's page in the inspector, and its figures so far. */
  inspector?: { url: string; durationMs: number; queryCount: number }
}

export interface ReportedError {
  name: string
  message: string
  stack: string
  frames: Frame[]
}
