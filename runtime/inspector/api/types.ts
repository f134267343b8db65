// The JSON API's parameters and replies. Types only, so browser code can import them.
import type { Frame } from '../../stack/frames'
import type { BlockRecord, QueryGroup, QueryRecord, RequestRecord } from '../model'
import type { ListedBlock, Page } from '../store/model'

export type { BodyInfo, Message, OutgoingRecord, QueryPlan } from '../model'
export type * from '../store/model'

/** What a page needs to show a place in the source. */
export interface Linked {
  /** The file relative to the project. */
  shortFile: string | null
  /** Null where the place is no file, or `editor` is off. */
  editorUrl: string | null
}

export type LinkedFrame = Frame & Linked

/** GET /api/blocks */
export type BlockList = Page<ListedBlock & Linked>

export interface QueryDetail extends QueryRecord {
  stack: LinkedFrame[]
}

export interface QueryGroupDetail extends QueryGroup {
  nPlusOne?: { frame: LinkedFrame | null }
}

export type BlockDetail = BlockRecord & Linked

/** GET /api/requests/:id */
export interface RequestDetail extends Omit<RequestRecord, 'dumps' | 'profile'> {
  error: { name: string; message: string; stack: string; frames: LinkedFrame[] } | null
  queries: QueryDetail[]
  queryGroups: QueryGroupDetail[]
  blocks: BlockDetail[]
  dumps: {
    name: string | null
    file: string | null
    line: number | null
    column: number | null
    value: unknown
  }[]
  /** The dumps as escaped markup for the dump page's styles and script; '' when there are none. */
  dumpsHtml: string
  hasProfile: boolean
  curl: string
  testSnippet: string
}

/** GET /api/requests/:id/queries/:query/frames/:frame/source */
export interface Source extends Linked {
  file: string
  /** The frame's own line and column, 1-based. */
  line: number
  column: number
  /** The number of `lines[0]`. */
  firstLine: number
  lines: string[]
  /** The file was written after the request began, so its lines may have moved. */
  changed: boolean
}

/** The body of every reply with a status of 400 or above. */
export interface ApiFailure {
  error: string
  /** The parameter at fault, with a 400. */
  parameter?: string
}
