" Colours dScript.
if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'dscript'

syntax case ignore
syntax keyword dscriptKeyword if then elseif else endif for to next do while until loop and or
syntax keyword dscriptKeyword select case is endselect return threadstart threadsleep threadsuspend
syntax keyword dscriptKeyword thread endthread function endfunction
syntax keyword dscriptType const digitalport analogport flexport serialport clientport utcport
syntax keyword dscriptType emailport easymail setcounters setpingtimers setkoutputs setdsxinputs
syntax match dscriptType /\v<(ee|fl)?(int8|int16|int32|string)>/
syntax keyword dscriptConstant on off active inactive
syntax match dscriptConstant /\v<(0x\x+|\d+)>/
syntax match dscriptSpecial /{[dhbc]\d*}/
syntax match dscriptPreProc /^\s*#[^;]*/
syntax match dscriptString /"[^"]*"\?/
syntax match dscriptComment /;.*/ contains=@Spell

for s:group in ['Keyword', 'Type', 'Constant', 'Special', 'PreProc', 'String', 'Comment']
  execute 'highlight default link dscript' . s:group s:group
endfor
