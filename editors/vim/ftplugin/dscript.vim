" Sets up a dScript buffer: its comments, indents, :make and, in Neovim, the language server.
if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1
let b:undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< tabstop< makeprg< errorformat<'

" The layout rule for `if` counts tab stops of 4.
setlocal commentstring=;\ %s comments=:; expandtab shiftwidth=4 tabstop=4
let &l:makeprg = shellescape(get(g:, 'dsc_path', 'dsc')) . ' check'
let &l:errorformat = '%f:%l:%c: %trror: %m,%f:%l:%c: %tarning: %m'

if has('nvim-0.7')
  lua require('dscript').attach()
endif
