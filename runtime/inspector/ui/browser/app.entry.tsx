import '../../../render/browser/theme.css'
import '../../../render/browser/report.css'
import './app.css'
import { render } from 'preact'
import { App } from './app'
import { followRow, handleShortcut } from './keys'
import { root } from './router'

addEventListener('keydown', handleShortcut)
addEventListener('click', followRow)
render(<App />, root)
