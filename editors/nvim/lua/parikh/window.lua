-- The window of `:Parikh`. There is one, and it keeps up with the buffer that it was opened for.
local server = require('parikh.server')
local views = require('parikh.views')

local M = {}

local namespace = vim.api.nvim_create_namespace('parikh.window')

---@class parikh.Shown
---@field buffer integer
---@field source integer
---@field view string
---@field lines parikh.Line[]

---@type parikh.Shown?
local shown

---@return parikh.Shown?
local function current()
  return shown and vim.api.nvim_buf_is_loaded(shown.buffer) and shown or nil
end

---@param target parikh.Shown
---@param lines parikh.Line[]
local function draw(target, lines)
  local texts = {}
  for i, line in ipairs(lines) do
    texts[i] = line.text:gsub('\n', ' ')
  end
  target.lines = lines
  vim.bo[target.buffer].modifiable = true
  vim.api.nvim_buf_set_lines(target.buffer, 0, -1, true, texts)
  vim.bo[target.buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(target.buffer, namespace, 0, -1)
  for i, line in ipairs(lines) do
    if line.heading then
      vim.api.nvim_buf_set_extmark(target.buffer, namespace, i - 1, 0, { line_hl_group = 'Title' })
    end
  end
end

local function jump()
  local target = current()
  if not target then
    return
  end
  local line = target.lines[vim.fn.line('.')]
  local client = server.client(target.source)
  if line and line.range and client then
    local location = { uri = vim.uri_from_bufnr(target.source), range = line.range }
    local encoding = client.offset_encoding --[[@as 'utf-8'|'utf-16'|'utf-32']]
    vim.lsp.util.show_document(location, encoding, { reuse_win = true })
  end
end

---@return integer buffer
local function create_buffer()
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.keymap.set('n', 'q', '<Cmd>quit<CR>', { buffer = buffer, nowait = true, desc = 'Close the window' })
  vim.keymap.set('n', '<CR>', jump, { buffer = buffer, desc = 'Go to the rule or the assertion' })
  return buffer
end

---Redraws the window if it shows `source`.
---@param source integer
function M.refresh(source)
  local target, client = current(), server.client(source)
  if not target or target.source ~= source or not client then
    return
  end
  server.report(client, source, function(report, problem)
    if current() == target then
      draw(target, report and views.render(target.view, report) or { { text = problem or 'Waiting for the server…' } })
    end
  end)
end

---@param view string
function M.open(view)
  if not vim.list_contains(views.names, view) then
    vim.notify((':Parikh takes one of %s'):format(table.concat(views.names, ', ')), vim.log.levels.ERROR)
    return
  elseif view == 'log' then
    require('parikh.log').open()
    return
  end
  local old = current()
  local source = vim.api.nvim_get_current_buf()
  if old and old.buffer == source then
    source = old.source
  end
  if not server.client(source) then
    vim.notify('Parikh is not attached to this buffer; see :checkhealth parikh', vim.log.levels.ERROR)
    return
  end

  local buffer = old and old.buffer or create_buffer()
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    window = vim.api.nvim_open_win(buffer, false, { split = 'below', height = 12, style = 'minimal' })
  end
  vim.api.nvim_set_current_win(window)
  vim.wo[window][0].wrap = view ~= 'derivation'
  vim.api.nvim_buf_set_name(buffer, 'parikh://' .. view)
  shown = { buffer = buffer, source = source, view = view, lines = {} }
  draw(shown, {})
  M.refresh(source)
end

return M
