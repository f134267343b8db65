import './theme.css'
import './report.css'
import './page.css'
import { mountDumps } from './tree'

mountDumps(document, document)
