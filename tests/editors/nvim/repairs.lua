-- From a violation to its suspect, its repair and the proof.
local t = require('harness')

t.test('a slip is marked at its rule, mended with gra, and the proof is explained', function()
  vim.cmd.edit('slip.ixg')
  t.type('assert |w|_a = |w|_b\rS -> ε | a S b b')
  t.shows(t.diagnostics, '2 suspect: suspect for |w|_a = |w|_b: `S -> a S b b` writes one `b` too many')

  vim.cmd('Parikh derivation')
  t.shows(t.text, 'Repair: Delete one `b` from the rule for `S`')
  vim.fn.search('Suspect on line 2')
  t.press('<CR>')
  t.equal({ vim.fn.bufname(), vim.fn.line('.'), vim.fn.charcol('.') }, { 'slip.ixg', 2, 10 })

  t.code_action('Delete one `b`')
  t.becomes(t.text, 'assert |w|_a = |w|_b\nS -> ε | a S b')
  t.becomes(require('parikh').status, 'holds')
  t.equal(t.diagnostics(), '')

  local line = 'S -> a S b   1 + 0 + (−1) = 0'
  t.press('gg$')
  t.shows(t.hover, line)
  vim.cmd('Parikh explain')
  t.shows(t.text, line)
end)
