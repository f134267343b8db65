export const CONNECT_TIMEOUT_MS = 3000
/** For one EXPLAIN, with or without ANALYZE. */
export const STATEMENT_TIMEOUT_MS = 5000
