import { editorLink } from '../../render/editor'
import { plainDump } from '../../render/json'
import type { PageOptions } from '../../render/options'
import { renderDumps } from '../../render/tree'
import { projectPath } from '../../stack/project-paths'
import type { Message, RequestRecord } from '../model'
import { curlCommand, testSnippet } from '../replay'
import type { Linked, RequestDetail } from './types'

interface Place {
  file: string | null
  line: number | null
  column?: number
}

/** Gives a function that adds its links to a place. The stacks of one request repeat few places many times. */
export function linker(page: Required<PageOptions>): <Given extends Place>(place: Given) => Given & Linked {
  const known = new Map<string, Linked>()
  return (place) => {
    const { file, line, column = null } = place
    const key = `${line}:${column}:${file}`
    const links = known.get(key) ?? {
      shortFile: file === null ? null : projectPath(file),
      editorUrl: editorLink(file, line, column, page) ?? null,
    }
    known.set(key, links)
    return { ...place, ...links }
  }
}

/** A multipart body is stored as its parts alone. As text, it has a line for each. */
function withText(message: Message): Message {
  const { kind, parts } = message.bodyInfo
  if (kind !== 'multipart' || !parts?.length) return message
  const lines = parts.map(({ name, value = '', filename }) =>
    filename === undefined ? `${name}: ${value}` : `${name}: [file] ${filename}`,
  )
  return { ...message, body: lines.join('\n') }
}

export function requestDetail(record: RequestRecord, page: Required<PageOptions>): RequestDetail {
  const { profile, ...shown } = record
  const { error, dumps } = record
  const link = linker(page)
  return {
    ...shown,
    request: withText(record.request),
    response: withText(record.response),
    error: error && { ...error, frames: error.frames.map(link) },
    queries: record.queries.map((query) => ({ ...query, stack: query.stack.map(link) })),
    queryGroups: record.queryGroups.map(({ nPlusOne, ...group }) => ({
      ...group,
      nPlusOne: nPlusOne && { frame: nPlusOne.frame && link(nPlusOne.frame) },
    })),
    blocks: record.blocks.map(link),
    dumps: dumps.map((dump) => plainDump(dump)),
    dumpsHtml: dumps.length > 0 ? renderDumps(dumps, page) : '',
    hasProfile: Boolean(profile),
    curl: curlCommand(record),
    testSnippet: testSnippet(record),
  }
}
