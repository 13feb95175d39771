if exists('b:current_syntax')
  finish
endif

syntax match weqVariable /\u\%(_\=[0-9₀-₉]\+\)\='*/ nextgroup=parikhRegex skipwhite
syntax match weqEquals /=/
syntax match weqPower /\^\d\+/
runtime syntax/parikh.vim

highlight default link weqEquals Operator
highlight default link weqPower Number
highlight default link weqVariable Identifier

let b:current_syntax = 'weq'
