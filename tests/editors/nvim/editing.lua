-- The language server's features, through Neovim's own keys.
local t = require('harness')
local parikh = require('parikh')

t.test('a grammar: violation, hover, rename, code action, violation gone', function()
  t.open('copy.ixg')
  t.shows(t.diagnostics, '8 violated: L violates |w|_a = |w|_b: ')

  t.press('2G0')
  t.shows(t.hover, '|w|_a = 0 mod 2')

  t.press('3G0')
  vim.lsp.buf.rename('V')
  t.shows(t.text, 'S    -> S[f] | S[g] | V V\nV[f] -> V a\nV[g] -> V b\nV[]  -> ε')
  t.shows(t.diagnostics, '8 violated')

  t.press('8G$')
  t.code_action('Replace with ')
  t.becomes(parikh.status, 'holds')
  t.becomes(t.diagnostics, '')
end)

t.test('an equation: violation, hover, rename, code action, violation gone', function()
  t.open('conjugate.weq')
  t.shows(t.diagnostics, '4 violated: a solution violates |X|_a = |X|_b: X = a')

  t.press('2G0fX')
  t.shows(t.hover, '|X|_a = |X|_b + 1')

  vim.lsp.buf.rename('Y')
  t.shows(t.text, 'abY = Yba\n\nassert |Y|_a = |Y|_b')
  t.shows(t.diagnostics, 'Y = a')

  t.press('4G$')
  t.code_action('Replace with ')
  t.shows(t.text, 'assert |Y|_a = |Y|_b + 1')
  t.becomes(parikh.status, 'holds')
  t.becomes(t.diagnostics, '')
end)

t.test('the grammar of the solutions opens in a buffer that the user can edit and keep', function()
  t.open('conjugate.weq')
  t.press('2G')
  t.code_action('Open the indexed grammar')
  t.becomes(function()
    return vim.bo.filetype
  end, 'ixg')
  t.becomes(parikh.status, 'ready')
  t.equal({ vim.startswith(vim.fn.bufname(), 'untitled:'), vim.bo.modified }, { true, false })

  t.press('Goassert |w|_a = |w|_b + 1<Esc>')
  t.becomes(parikh.status, 'holds')
  vim.cmd('silent write solutions.ixg')
  t.equal(table.concat(vim.fn.readfile('solutions.ixg'), '\n'), t.text())
  t.becomes(parikh.status, 'holds')
end)

t.test('ranges are right after ε, → and an emoji', function()
  t.open('unicode.ixg')
  t.press('2G$')
  vim.lsp.buf.rename('R')
  t.shows(t.text, 'S → ε | "😀" R\nR → a')

  t.press('A Q<Esc>')
  t.shows(t.diagnostics, '2 undefined')
  local undefined = assert(vim.diagnostic.get(0, { lnum = 1, severity = vim.diagnostic.severity.ERROR })[1])
  t.equal(vim.api.nvim_get_current_line():sub(undefined.col + 1, undefined.end_col), 'Q')
end)

t.test('hints and lenses appear, and settings turn them off without a restart', function()
  local function hints()
    local labels = {}
    for i, item in ipairs(vim.lsp.inlay_hint.get({ bufnr = 0 })) do
      labels[i] = vim.inspect(item.inlay_hint.label)
    end
    return table.concat(labels, '\n')
  end
  local function lenses()
    return t.virtual_text('codelens'):find('Show the derivation') ~= nil
  end

  t.open('copy.ixg')
  t.shows(hints, 'violated')
  t.becomes(lenses, true)
  parikh.configure({ inlayHints = false, codeLens = false })
  t.becomes(hints, '')
  t.becomes(lenses, false)
  parikh.configure({ inlayHints = true, codeLens = true })
  t.shows(hints, 'violated')
  t.becomes(lenses, true)
end)

t.test('a lens comes with the verdict on an assertion that has just been typed', function()
  vim.cmd.edit('typed.ixg')
  t.type('S -> a\nassert |w| = 0')
  t.shows(function()
    return t.virtual_text('codelens')
  end, 'Show the derivation')
end)

for fix, verdict in vim.spairs({ ['Read the rules as EBNF'] = 'violated', ['Keep this reading'] = 'holds' }) do
  t.test(('a doubt has no verdict until %q is chosen'):format(fix), function()
    vim.cmd.edit(verdict .. '.ixg')
    t.type('S -> a* b\nassert |w|_a = 1')
    t.becomes(t.diagnostics, '1 ambiguous: `*` could be a letter, or an operator of EBNF')
    t.becomes(parikh.status, 'error')
    t.press('1G')
    t.code_action(fix)
    t.becomes(parikh.status, verdict)
  end)
end
