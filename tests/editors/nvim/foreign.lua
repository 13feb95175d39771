-- Other tools' grammars.
local t = require('harness')
local parikh = require('parikh')

t.test('a yacc file with an assertion gets its verdict, and none once that is gone', function()
  t.open('blocks.y')
  t.equal(vim.bo.filetype, 'yacc')
  t.shows(t.diagnostics, '5 violated: L violates |w|_BEGIN = |w|_NAME: BEGIN END has')
  t.press('3G0')
  t.shows(t.hover, '|w|_BEGIN = |w|_END')

  t.press('5G$T_CEND<Esc>')
  t.becomes(parikh.status, 'holds')
  t.press('5Gdd')
  t.becomes(parikh.status, '')
  t.becomes(t.diagnostics, '')
end)

t.test('a yacc file is left alone until it has an assertion', function()
  vim.fn.writefile({ '%token A', '%%', 'list: A | list A { assert(p); };' }, 'plain.y')
  vim.cmd.edit('plain.y')
  -- Whatever the plugin has scheduled runs before this does.
  local has_run = false
  vim.schedule(function()
    has_run = true
  end)
  t.becomes(function()
    return has_run
  end, true)
  t.equal(#vim.lsp.get_clients({ bufnr = 0, _uninitialized = true }), 0)

  t.press('Go// assert |w|_A = 1<Esc>')
  t.shows(t.diagnostics, '4 violated: L violates |w|_A = 1: AA has')
end)

local jflap = {
  '<structure><type>grammar</type>',
  '<production><left>S</left><right>aSbb</right></production>',
  '<production><left>S</left><right/></production>',
  '</structure>',
}

for _, case in ipairs({
  { 'pairs.abnf', { 'pair = "" / "0" pair "1" "1"' }, '; assert |w|_0 = |w|_1' },
  { 'pairs.gbnf', { 'root ::= "" | "a" root "b" "b"' }, '# assert |w|_a = |w|_b' },
  { 'pairs.lark', { 'start: | A start "b" "b"', 'A: "a"' }, '// assert |w|_"a" = |w|_b' },
  { 'pairs.jff', jflap, '<!-- assert |w|_a = |w|_b -->' },
}) do
  local name, lines, assertion = unpack(case)
  t.test('a slip in ' .. name .. ' is found and mended', function()
    vim.fn.writefile(lines, name)
    vim.cmd.edit(name)
    t.press('Go' .. assertion:gsub('<', '<lt>') .. '<Esc>')
    t.shows(t.diagnostics, 'too many')
    t.code_action('Delete one')
    t.becomes(parikh.status, 'holds')
  end)
end
