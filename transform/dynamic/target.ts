import { createHash } from 'node:crypto'
import type { DynamicTarget } from '../../runtime/inspector/dynamic/options'

type Wanted = Pick<DynamicTarget, 'function' | 'startLine' | 'endLine'> & {
  /** Where `file` is a bundle or compiled: the source file that was asked for. */
  source?: string
}

/** A target whose module has been found. */
export interface FileTarget extends Wanted {
  /** The same in the loader and in the app. Prepared code holds it. */
  id: string
  file: string
}

export type Problem =
  { kind: 'missing'; nearest?: string } | { kind: 'range'; reason: string } | { kind: 'unreached' }

export function inFile({ function: name, startLine, endLine, source }: Wanted, file: string): FileTarget {
  const fields = { file, function: name, startLine, endLine, source }
  return { ...fields, id: createHash('sha256').update(JSON.stringify(fields)).digest('hex').slice(0, 12) }
}

export const isRange = ({ startLine, endLine }: Wanted): boolean =>
  startLine !== undefined || endLine !== undefined

/** `module.exports.Cart.prototype.total` is `Cart.total`. */
export const pathIn = (name: string): string[] =>
  name
    .replace(/^(?:module\.)?exports\./, '')
    .split('.')
    .filter((part) => part !== 'prototype')
