import { useMemo } from 'preact/hooks'
import type { RequestDetail } from '../../../api/types'
import { apiHref, useApi } from '../api'
import { DeadEnd, Pending } from '../parts/states'
import { QueryPage } from '../query/page'
import { counted } from '../text/figures'
import { RequestPage } from './page'

function pageOf(request: RequestDetail, query: string | undefined) {
  if (query === undefined) return <RequestPage request={request} />
  const index = Number(query)
  const found = request.queries[index]
  if (found) return <QueryPage request={request} query={found} index={index} />
  return (
    <DeadEnd title="No such query">
      This request has {counted(request.queries.length, 'query', 'queries')}.
    </DeadEnd>
  )
}

/** Reads a request once, for its own page and those of its queries. `id` is as in the address. */
export function RequestRoute({ id, query }: { id: string; query: string | undefined }) {
  const loaded = useApi<RequestDetail>(apiHref(`/requests/${id}`))
  const request = loaded.data
  // Other requests keep arriving, and none of them changes this page.
  const page = useMemo(() => request && pageOf(request, query), [request, location.href])
  if (loaded.error) return <DeadEnd title="This request cannot be shown">{loaded.error}</DeadEnd>
  return page ?? <Pending {...loaded} />
}
