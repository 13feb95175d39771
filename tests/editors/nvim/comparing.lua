-- Is it the language that was meant, and is it still the one that was committed?
local t = require('harness')

t.test('a set is typed, and the missing word is mended', function()
  vim.cmd.edit('meant.ixg')
  t.type('S -> a S b | a b\rassert L = { a^n b^n : n >= 0 }')
  t.shows(t.diagnostics, 'it misses the word ε')
  t.press('$F0r1')
  t.becomes(require('parikh').status, 'holds')
  t.press('02w')
  t.shows(t.hover, 'Each word of the set is one of L')
end)

t.test(':Parikh compare takes another file, or the last commit of one without assertions', function()
  vim.fn.mkdir('repository')
  vim.fn.writefile({ '%%', "list: 'x' | list ',' 'x';" }, 'repository/list.y')
  vim.fn.writefile({ 'S -> x | x "," S' }, 'model.ixg')
  local git = 'git -C repository -c user.name=test -c user.email=test@example.invalid '
  vim.fn.system(git .. 'init -q && ' .. git .. 'add . && ' .. git .. 'commit -qm first')

  vim.cmd.edit('repository/list.y')
  vim.cmd('Parikh compare model.ixg')
  t.shows(t.text, 'Holds. L = the model')
  t.press('q')
  t.press("G$i | list ','<Esc>")
  vim.cmd('Parikh compare')
  t.shows(t.text, 'the model is its last commit')
  t.shows(t.text, 'it has the extra word x,')
end)
