import { createRequire } from 'node:module'
import { type FileTarget, inFile } from '../../../transform/dynamic/target'
import { warn } from '../../warn'
import { switchOn } from './call'
import { blockName } from './messages'
import type { DynamicTarget } from './options'

/** A target in one file, with what the user wrote. */
export interface Job extends FileTarget {
  target: DynamicTarget
}

// Not the plain `require`, which a bundler would have replaced.
export const load = createRequire(__filename)

export function jobFor(target: DynamicTarget, file: string, more?: Partial<FileTarget>): Job {
  const job = { ...inFile({ ...target, ...more }, file), target }
  switchOn(job.id, blockName(target))
  return job
}

export function guarded(work: () => void): void {
  try {
    work()
  } catch (error) {
    warn('dynamic profiling failed', error)
  }
}
