import { checkOptions } from './rules'
import type { Settings } from './settings'

/** Checks the options of the inspector and the profiler, whose rules load only for those who use them. */
export function checkFeatureOptions({ inspector, profiler }: Settings): void {
  if (inspector) {
    const { inspectorRules } = require('../inspector/options') as typeof import('../inspector/options')
    checkOptions(inspectorRules, inspector, 'inspector.')
  }
  if (profiler) {
    const { profilerRules } = require('../profiler/options') as typeof import('../profiler/options')
    checkOptions(profilerRules, profiler, 'profiler.')
  }
}
