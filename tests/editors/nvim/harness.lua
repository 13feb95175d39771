-- A small test runner, and the moves that the tests make in the editor.
local M = {}

-- Only a failing test waits this long.
local patience = 60000
local passed, failed = 0, 0

---What the plugin has told the user during this test.
---@type string[]
M.notices = {}

---@diagnostic disable-next-line: duplicate-set-field
vim.notify = function(message)
  table.insert(M.notices, message)
end

---A deprecated call by the plugin, or an error in one of its callbacks, fails the test.
---@type string[]
local deprecated = {}

---@diagnostic disable-next-line: duplicate-set-field
vim.deprecate = function(name)
  local caller = debug.getinfo(3, 'S')
  if caller and caller.source:find('/pack/parikh/', 1, true) then
    table.insert(deprecated, name)
  end
end

---The last error. Neovim 0.12 may still ask for the lenses of a buffer that an earlier test has
---wiped out, from a timer of its own, and that is no fault of the plugin.
---@return string
local function last_error()
  local text = vim.v.errmsg
  local is_late_lens = text:find('Invalid buffer id', 1, true)
    and text:find('vim/lsp/codelens.lua', 1, true)
    and not text:find('/pack/parikh/', 1, true)
  return is_late_lens and '' or text
end

---@param name string
---@param body fun()
function M.test(name, body)
  M.notices, deprecated, vim.v.errmsg = {}, {}, ''
  local ok, problem = xpcall(function()
    body()
    M.equal({ deprecated, last_error() }, { {}, '' })
  end, debug.traceback)
  if ok then
    passed = passed + 1
    io.write('ok    ', name, '\n')
  else
    failed = failed + 1
    io.write('FAIL  ', name, '\n', tostring(problem), '\n')
  end
  vim.cmd('silent! tabonly! | silent! only! | silent %bwipeout!')
end

function M.finish()
  io.write(('nvim: %d passed, %d failed\n'):format(passed, failed))
  vim.cmd.cquit({ count = failed == 0 and 0 or 1, bang = true })
end

---@param actual any
---@param expected any
function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(('expected %s\nbut got %s'):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

---Waits until `read` returns `expected`.
---@param read fun(): any
---@param expected any
function M.becomes(read, expected)
  vim.wait(patience, function()
    return vim.deep_equal(read(), expected)
  end, 20)
  M.equal(read(), expected)
end

---Waits until the text that `read` returns holds `part`.
---@param read fun(): string
---@param part string
function M.shows(read, part)
  local found = vim.wait(patience, function()
    return read():find(part, 1, true) ~= nil
  end, 20)
  assert(found, ('expected %q in:\n%s'):format(part, read()))
end

---@param buffer? integer
---@return string
function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), '\n')
end

---@return string
function M.notified()
  return table.concat(M.notices, '\n')
end

---@return string
function M.diagnostics()
  local lines = {}
  for i, diagnostic in ipairs(vim.diagnostic.get(0)) do
    lines[i] = ('%d %s: %s'):format(diagnostic.lnum + 1, diagnostic.code, diagnostic.message)
  end
  return table.concat(lines, '\n')
end

---The hints, lenses and other virtual text of the current buffer.
---@param namespace string Part of the name of their namespace.
---@return string
function M.virtual_text(namespace)
  -- Neovim 0.12 places lenses only when it draws them.
  vim.cmd('redraw!')
  local texts = {}
  for name, id in pairs(vim.api.nvim_get_namespaces()) do
    if name:find(namespace, 1, true) then
      for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, id, 0, -1, { details = true })) do
        for _, chunk in ipairs(vim.tbl_get(mark, 4, 'virt_text') or vim.tbl_get(mark, 4, 'virt_lines', 1) or {}) do
          texts[#texts + 1] = chunk[1]
        end
      end
    end
  end
  return table.concat(texts, '\n')
end

---@param keys string
function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'tx', false)
end

---Types at the end of the buffer, and lets the server answer after each key.
---@param text string
function M.type(text)
  for _, key in ipairs(vim.fn.split(text, [[\zs]])) do
    vim.api.nvim_feedkeys('GA' .. key .. vim.keycode('<Esc>'), 'ntx', false)
    vim.wait(40)
  end
end

---Opens a fixture, and waits for its violation.
---@param file string
function M.open(file)
  vim.cmd.edit(file)
  M.shows(M.diagnostics, 'violated')
  M.becomes(require('parikh').status, 'violated')
end

---Presses K, and returns the text of the window that opens.
---@return string
function M.hover()
  M.press('K')
  M.becomes(function()
    return vim.b.lsp_floating_preview ~= nil
  end, true)
  local window = vim.b.lsp_floating_preview
  local text = M.text(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  return text
end

---Presses gra, and picks the action whose title begins with `title`.
---@param title string
function M.code_action(title)
  local chosen = false
  ---@diagnostic disable-next-line: duplicate-set-field
  vim.ui.select = function(items, _, choose)
    for _, item in ipairs(items) do
      if not chosen and vim.startswith(item.action.title, title) then
        chosen = true
        choose(item)
      end
    end
  end
  -- Straight after an edit the verdict may still be pending, and with it the action.
  for _ = 1, patience / 1000 do
    M.press('gra')
    if vim.wait(1000, function()
      return chosen
    end, 20) then
      return
    end
  end
  error(('no code action begins with %q'):format(title), 2)
end

return M
