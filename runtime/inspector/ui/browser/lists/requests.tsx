import type { ListedRequest, Summary } from '../../../api/types'
import { apiHref, useApi } from '../api'
import { Text } from '../parts/code'
import { Method, Status, Tag } from '../parts/labels'
import { href, requestPath } from '../router'
import { counted, isSlowQuery } from '../text/figures'
import { timeColumns } from './columns'
import { FlagField, SelectField, TextField } from './fields'
import { type Listing, ListPage } from './list-page'

const choices = (any: string, values: string): Record<string, string> => ({
  '': any,
  ...Object.fromEntries(values.split(' ').map((value) => [value, value])),
})

function RouteField() {
  const routes = useApi<Summary>(apiHref('/summary', { points: 2 })).data?.routes ?? []
  const suggestions = [...new Set(routes.flatMap(({ route }) => route ?? []))].sort()
  return <TextField name="route" label="Route" placeholder="such as /users/:id" suggestions={suggestions} />
}

function RequestCell({ request }: { request: ListedRequest }) {
  const { id, path, route, queryCount, queryMs, dumpCount } = request
  return (
    <div class="titled">
      <a class="row-link" href={href(requestPath(id))}>
        <Method method={request.method} /> <Text text={path} />
      </a>
      {route && route !== path && <code class="quiet wide">{route}</code>}
      {request.hasError && <Tag tone="bad">error</Tag>}
      {request.hasNPlusOne && <Tag tone="warn">N+1</Tag>}
      {queryCount > 0 && isSlowQuery(queryMs / queryCount, request.durationMs) && (
        <Tag tone="warn">slow query</Tag>
      )}
      {request.aborted && <Tag tone="plain">aborted</Tag>}
      {dumpCount > 0 && <Tag tone="info">{counted(dumpCount, 'dump')}</Tag>}
      {request.hasProfile && <Tag tone="plain">profile</Tag>}
    </div>
  )
}

const listing = (): Listing<ListedRequest> => ({
  title: 'Requests',
  noun: 'request',
  path: '/requests',
  searches: 'path, query string or route',
  filters: {
    method: (
      <SelectField
        name="method"
        label="Method"
        options={choices('Any method', 'GET POST PUT PATCH DELETE HEAD OPTIONS')}
      />
    ),
    status: (
      <SelectField name="status" label="Status class" options={choices('Any status', '2xx 3xx 4xx 5xx')} />
    ),
    hasNPlusOne: <FlagField name="hasNPlusOne" label="N+1" />,
    failed: <FlagField name="failed" label="Failed" />,
    hasDumps: <FlagField name="hasDumps" label="Dumps" />,
  },
  moreFilters: {
    route: <RouteField />,
    path: <TextField name="path" label="Exact path" placeholder="such as /users/7" />,
    status: (
      <TextField name="status" label="Status code" placeholder="such as 404" pattern="[1-9](\d\d|xx)" />
    ),
    aborted: <FlagField name="aborted" label="Aborted" />,
    hasProfile: <FlagField name="hasProfile" label="Profiled" />,
  },
  columns: (items) => [
    { title: 'Status', sort: 'status', cell: ({ status }) => <Status status={status} /> },
    {
      title: 'Path',
      class: 'main',
      sort: 'path',
      ascends: true,
      cell: (request) => <RequestCell request={request} />,
    },
    ...timeColumns(items),
  ],
  keyOf: ({ id }) => id,
  advice: (
    <p>
      Use your app in another tab. Each request shows up here as it ends, with its SQL, dumps and timings.
    </p>
  ),
})

export const RequestListPage = () => <ListPage listing={listing()} />
