/** The build turns `browser/NAME.entry.ts(x)`, with the CSS that it imports, into `browser/NAME.bundle`. */
declare module '*.bundle' {
  export const script: string
  export const style: string
}

declare module '*.css'
