import { join } from 'node:path'

export const root = join(import.meta.dirname, '..')

/** By path, because two installed TypeScript versions both claim the `tsc` command. */
export const tsc = join(root, 'node_modules/typescript-7/bin/tsc')
