-- What works without the server: file types, syntax, help and health.
local t = require('harness')

---Checks the syntax group at the first `text` of each line.
---@param file string
---@param cases [string, string, string][] Line, text and group.
local function highlights(file, cases)
  vim.cmd.edit(file)
  for row, case in ipairs(cases) do
    vim.fn.setline(row, case[1])
  end
  for row, case in ipairs(cases) do
    local column = assert(case[1]:find(case[2], 1, true))
    t.equal({ case[1], case[2], vim.fn.synIDattr(vim.fn.synID(row, column, 1), 'name') }, case)
  end
end

t.test('both file types are recognised, and gcc comments a line', function()
  for file, filetype in pairs({ ['copy.ixg'] = 'ixg', ['conjugate.weq'] = 'weq' }) do
    vim.cmd.edit({ file, bang = true })
    t.equal(vim.bo.filetype, filetype)
    t.press('2G')
    local line = vim.api.nvim_get_current_line()
    t.press('gcc')
    t.equal(vim.api.nvim_get_current_line(), '// ' .. line)
  end
end)

t.test('the syntax of grammars', function()
  highlights('new.ixg', {
    { 'start S // S -> a', 'start', 'parikhKeyword' },
    { 'Start -> a', 'Start', 'ixgNonterminal' },
    { 'A[f] → ε', 'f', 'ixgStack' },
    { 'A → ε', 'ε', 'parikhEmpty' },
    { 'A -> "//" B', 'B', 'ixgNonterminal' },
    { '# note', 'note', 'parikhComment' },
    { 'w in (ab)*', '*', 'parikhRegexOperator' },
    { 'ASSERT |w|_a = 0 mod 2', 'mod', 'parikhModulus' },
    { 'counter n {', 'n {', 'parikhCounterName' },
    { '  p -> p on a', 'on', 'parikhTransducerWord' },
    { '}', '}', 'parikhTransducer' },
    { 'counter m = positions x where (a(x)', 'where', 'parikhLogicWord' },
    { '  or b(x))', 'or', 'parikhLogicWord' },
    { 'A -> or', 'or', '' },
  })
end)

t.test('the syntax of equations', function()
  highlights('new.weq', {
    { 'alphabet a b', 'alphabet', 'parikhKeyword' },
    { 'abX1 = X1ab', '1', 'weqVariable' },
    { 'Xb = bX', 'b', '' },
    { 'X not in a*', 'not', 'parikhKeyword' },
    { 'assert |X|_a = 1', '|X|', 'parikhCount' },
  })
end)

t.test('the syntax of schemes', function()
  highlights('new.hrs', {
    { '%BEGING', 'G', 'hrsSection' },
    { "F' x -> _case 2 x a b.", "'", 'hrsNonterminal' },
    { 'F x -> _case 2 x a b.', '_case', 'hrsKeyword' },
    { '/* a /* b */ C */', 'C', 'hrsComment' },
    { '/* assert |w|_a = 1 */ D', '|w|', 'hrsCount' },
    { '/* assert w in a* */ D', 'D', 'hrsNonterminal' },
  })
end)

t.test('the help file has its tags', function()
  vim.cmd.helptags(vim.fs.dirname(vim.api.nvim_get_runtime_file('doc/parikh.txt', false)[1]))
  vim.cmd.help(':Parikh')
  t.equal(vim.fn.expand('%:t'), 'parikh.txt')
end)

t.test(':checkhealth finds the server', function()
  vim.cmd('silent checkhealth parikh')
  t.shows(t.text, 'OK parikh ')
  t.equal(t.text():find('ERROR'), nil)
end)

t.test('a missing binary gets a message that says what to do', function()
  vim.lsp.config('parikh', { cmd = { 'no-such-parikh', 'lsp' } })
  vim.cmd.edit('copy.ixg')
  t.shows(t.notified, 'cannot run no-such-parikh. Put parikh on your PATH')
  vim.cmd('silent checkhealth parikh')
  t.shows(t.text, 'ERROR cannot run no-such-parikh')
  vim.lsp.config('parikh', { cmd = { 'parikh', 'lsp' } })
end)
