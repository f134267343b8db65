import type { FunctionKind } from '../model'

export interface FlameFunction {
  name: string
  kind: FunctionKind
  place: string
  /** Opens it in the editor. */
  link?: string
  /** As `formatCalls` spells them. */
  calls: string
}

/** What the flame graph's page carries for its script. */
export interface FlameData {
  functions: FlameFunction[]
  /** A parent comes before its children. */
  nodes: [fn: number, parent: number, selfMs: number][]
}
