/** What a transform tells the runtime about one call. */
export interface CallSite {
  /** Relative to the transform's `root`, with `/`. */
  file: string
  /** 1-based, as is `column`. */
  line: number
  column: number
  /** Each argument as written, a spread with its `...`. Empty where the function was passed on, not called. */
  args: string[]
}
