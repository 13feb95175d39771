-- Buffers that are not the user's files: generated ones, and those without a name.
local t = require('harness')
local parikh = require('parikh')

---@param word string
---@return integer buffer
local function new_grammar(word)
  vim.cmd.new()
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { 'S -> ' .. word, 'assert |w| = 0' })
  vim.bo.filetype = 'ixg'
  t.shows(t.diagnostics, '2 violated: L violates |w| = 0: ' .. word .. ' has')
  return vim.api.nvim_get_current_buf()
end

---@param line integer
---@param expected string
local function derivation_shows(line, expected)
  t.press(line .. 'G')
  t.code_action("Show the counterexample's derivation")
  t.becomes(function()
    return vim.fn.expand('%:e')
  end, 'txt')
  t.shows(t.text, expected)
  t.equal(vim.bo.readonly, true)
end

t.test('a second derivation shows its own text', function()
  vim.fn.writefile({ 'S -> a | b', 'assert |w|_a = 0', 'assert |w|_b = 0' }, 'two.ixg')
  t.open('two.ixg')
  derivation_shows(2, 'S -> a')
  t.open('two.ixg')
  derivation_shows(3, 'S -> b')
end)

t.test('files of one name have derivations of their own', function()
  for _, word in ipairs({ 'a', 'b' }) do
    vim.fn.mkdir(word)
    vim.fn.writefile({ 'S -> ' .. word, 'assert |w| = 0' }, word .. '/same name.ixg')
    t.open(word .. '/same name.ixg')
    derivation_shows(2, 'S -> ' .. word)
    t.equal(vim.fn.expand('%:t'), 'same name.derivation.txt')
  end
end)

t.test('each unnamed buffer has its own verdicts, edits and derivation', function()
  local first = new_grammar('a')
  new_grammar('bb')
  t.press('2G')
  t.code_action('Replace with ')
  t.becomes(t.text, 'S -> bb\nassert |w| = 2')
  t.becomes(parikh.status, 'holds')

  vim.api.nvim_set_current_buf(first)
  t.becomes(parikh.status, 'violated')
  derivation_shows(2, 'S -> a')
end)

for _, command in ipairs({ 'write', 'saveas' }) do
  t.test(('an unnamed buffer becomes the file of :%s'):format(command), function()
    local file = command .. '.ixg'
    new_grammar('a')
    vim.cmd('silent write')
    t.equal({ t.notified(), vim.bo.modified }, { 'No file name; use :write FILE', true })

    vim.cmd(('silent %s %s'):format(command, file))
    t.equal({ vim.fn.expand('%:.'), vim.bo.modified }, { file, false })
    vim.fn.setline(1, 'S -> b')
    t.shows(t.diagnostics, 'b has')
    vim.fn.setline(1, 'S -> c')
    t.shows(t.diagnostics, 'c has')
    vim.cmd('silent write')
    t.equal(vim.fn.readfile(file), { 'S -> c', 'assert |w| = 0' })
  end)
end

t.test('an unnamed buffer overwrites a file only when forced', function()
  vim.fn.writefile({ 'old' }, 'old.ixg')
  new_grammar('a')
  local _, problem = pcall(vim.api.nvim_command, 'write old.ixg')
  t.equal({ tostring(problem):match('E%d+'), vim.fn.readfile('old.ixg') }, { 'E13', { 'old' } })
  vim.cmd('silent write! old.ixg')
  t.shows(t.diagnostics, 'violated')
  t.equal(vim.fn.readfile('old.ixg'), { 'S -> a', 'assert |w| = 0' })
end)
