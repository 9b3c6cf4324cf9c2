" Tells Vim which files are dScript sources and projects.
autocmd BufRead,BufNewFile *.dsi setlocal filetype=dscript
autocmd BufRead,BufNewFile *.dsj setlocal filetype=json
