import type { QueryGroupDetail, RequestDetail } from '../../../api/types'
import { Tag } from '../parts/labels'
import { href, requestPath } from '../router'
import { formatCount } from '../text/figures'

/** For each query, the index of the widest group that holds it. */
export function groupIndices({ queryGroups }: RequestDetail): Map<number, number> {
  const found = new Map<number, number>()
  queryGroups.forEach(({ queries }, index) => {
    for (const query of queries) if (!found.has(query)) found.set(query, index)
  })
  return found
}

/** The request's SQL table, narrowed to one group. */
export const groupHref = ({ id }: RequestDetail, group: number): string =>
  `${href(requestPath(id), { group })}#sql`

export const GroupTag = ({ group: { kind, queries, nPlusOne } }: { group: QueryGroupDetail }) => (
  <Tag tone={nPlusOne ? 'warn' : 'plain'}>
    {nPlusOne ? 'N+1' : kind} ×{formatCount(queries.length)}
  </Tag>
)
