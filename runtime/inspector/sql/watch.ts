import type { SqlOptions } from './options'

export function watchDrivers(_options: Required<SqlOptions>): void {}
