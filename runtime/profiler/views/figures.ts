// Figures as every view spells them. The pages' scripts use these too.

export const UNKNOWN = '?'
export const SHARED_MARK = '*'

export function formatMs(ms: number): string {
  if (ms >= 10_000) return `${(ms / 1000).toFixed(1)} s`
  return `${ms.toFixed(ms >= 100 ? 0 : ms >= 10 ? 1 : 2)} ms`
}

export const formatShare = (ms: number, total: number): string =>
  `${(total ? (ms / total) * 100 : 0).toFixed(1)}%`

/** `21,891 calls`, marked if it may include other requests; '' where it is not known. */
export function formatCalls({
  calls,
  callsShared,
}: {
  calls?: number | null
  callsShared?: boolean
}): string {
  if (typeof calls !== 'number') return ''
  return `${calls.toLocaleString('en')}${callsShared ? SHARED_MARK : ''} ${calls === 1 ? 'call' : 'calls'}`
}
