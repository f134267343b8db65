import { useState } from 'preact/hooks'
import type { RequestDetail } from '../../../api/types'
import { apiHref } from '../api'
import { Choice, Panel } from '../parts/panel'
import { currentParams, hrefWith, navigate, requestPath } from '../router'

const views: [view: string, title: string][] = [
  ['table', 'Table'],
  ['flame', 'Flame graph'],
  ['svg', 'Call graph'],
]

function fitToContent({ currentTarget: frame }: { currentTarget: HTMLIFrameElement }): void {
  const body = frame.contentDocument?.body
  if (!body) return
  new ResizeObserver(() => {
    frame.style.height = `${body.offsetHeight + 4}px`
  }).observe(body)
}

function CallGraph({ src }: { src: string }) {
  const [failed, setFailed] = useState(false)
  return (
    <a class="call-graph" href={src}>
      {failed ? (
        'The call graph could not be drawn. See why.'
      ) : (
        <img src={src} alt="The call graph. Open it at full size." onError={() => setFailed(true)} />
      )}
    </a>
  )
}

/** The profiler's own views, each in a frame under its own policy. */
export function Profile({ request }: { request: RequestDetail }) {
  const [view, title] = views.find(([name]) => name === currentParams().get('profile')) ?? ['table', 'Table']
  const address = (name: string, embedded?: 'true') =>
    apiHref(`${requestPath(request.id)}/profile/${name}`, { embedded })
  const tools = (
    <>
      <Choice
        choices={views}
        value={view}
        onChange={(profile) => navigate(hrefWith({ profile }), 'replaceState')}
      />
      <a class="button small" href={address(view)}>
        Full page
      </a>
      <a class="button small" href={address('cpuprofile')} download>
        Download .cpuprofile
      </a>
    </>
  )
  return (
    <Panel id="profile" title="CPU profile" tools={tools}>
      <div class="framed">
        {view === 'svg' ? (
          <CallGraph src={address(view)} />
        ) : (
          // A new frame for each view, since a change of `src` would add a step to the history.
          <iframe
            key={view}
            title={`CPU profile: ${title}`}
            src={address(view, 'true')}
            onLoad={fitToContent}
          />
        )}
      </div>
    </Panel>
  )
}
