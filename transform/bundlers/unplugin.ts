/** unplugin is an ES module, which Jest cannot `require`, so it is loaded only to make a plugin. */
export const unplugin = (): typeof import('unplugin', { with: { 'resolution-mode': 'import' }}) =>
  require('unplugin')
