import { useRef, useState } from 'preact/hooks'
import type { Health } from '../../api/types'
import { clearStore } from './api'
import { href, navigate } from './router'

export function ClearButton({ store }: { store: Health | undefined }) {
  const dialog = useRef<HTMLDialogElement>(null)
  const [state, setState] = useState<{ busy?: true; error?: string }>({})

  function ask(): void {
    setState({})
    dialog.current?.showModal()
  }

  async function clear(): Promise<void> {
    setState({ busy: true })
    try {
      await clearStore()
      dialog.current?.close()
      navigate(href('/'))
    } catch (error) {
      setState({ error: (error as Error).message })
    }
  }

  return (
    <>
      <button type="button" class="button" onClick={ask}>
        Clear
      </button>
      <dialog ref={dialog} class="card confirm" aria-labelledby="confirm-title">
        <h2 id="confirm-title">Delete every recorded request?</h2>
        <p>
          This empties {store ? <code>{store.location}</code> : 'the store'} for all who use it, and cannot be
          undone.
        </p>
        {state.error && (
          <p class="notice bad" role="alert">
            {state.error}
          </p>
        )}
        <div>
          <button type="button" class="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button type="button" class="button destructive" disabled={state.busy} onClick={clear}>
            {state.busy ? 'Deleting…' : 'Delete all'}
          </button>
        </div>
      </dialog>
    </>
  )
}
