-- The public functions. Nothing here has to be called for the plugin to work.
local M = {}

---@class parikh.Settings
---@field timeout? number Seconds for each computation.
---@field degree? integer The highest degree of the polynomial equations.
---@field inlayHints? boolean
---@field codeLens? boolean
---@field log? boolean Whether the server sends the phases of its work.

---Changes settings, for the running server and for later ones.
---@param settings parikh.Settings
function M.configure(settings)
  vim.validate('settings', settings, 'table')
  vim.lsp.config('parikh', { settings = { parikh = settings --[[@as table]] } })
  for _, client in ipairs(vim.lsp.get_clients({ name = 'parikh' })) do
    client.settings = vim.tbl_deep_extend('force', client.settings, { parikh = settings })
    client:notify('workspace/didChangeConfiguration', { settings = client.settings })
  end
end

---A buffer's state, for a status line; empty where the server is not attached.
---@param buffer? integer The current buffer by default.
---@return parikh.State|''
function M.status(buffer)
  return require('parikh.status').state(buffer or 0) or ''
end

return M
