%{
/* Neither %% nor } ends anything here. */
%}
%define api.value.type {struct { int depth; }}
%token LOCK "lock" UNLOCK "unlock" WORK
%precedence WORK
%%
// assert |w|_LOCK = |w|_UNLOCK
steps: step | steps step
step: "lock" { enter('{'); } steps UNLOCK
    | WORK
    | LOCK error
    ;
%%
/* assert |w|_WORK >= |w|_LOCK */
