-- Keeps code lenses current. Neovim 0.12 does that once they are enabled; 0.11 never asks for them.
local M = {}

local is_built_in = vim.fn.has('nvim-0.12') == 1
---Each version has functions that the other lacks or deprecates.
local codelens = vim.lsp.codelens --[[@as table<string, function>]]

---@param buffer integer
function M.enable(buffer)
  if is_built_in then
    codelens.enable(true, { bufnr = buffer })
  end
end

---@param buffer integer
function M.refresh(buffer)
  local client = require('parikh.server').client(buffer)
  if is_built_in or not client then
    return
  end
  -- `vim.lsp.codelens.refresh` would drop this request while an older one is under way.
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  client:request('textDocument/codeLens', params, function(err, lenses, context)
    if not err and vim.api.nvim_buf_is_loaded(buffer) then
      codelens.on_codelens(nil, lenses or {}, context)
    end
  end, buffer)
end

---Handles `workspace/codeLens/refresh`.
---@param err lsp.ResponseError?
---@param result any
---@param context lsp.HandlerContext
---@return any
function M.refresh_all(err, result, context)
  if is_built_in then
    return vim.lsp.handlers['workspace/codeLens/refresh'](err, result, context)
  end
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    M.refresh(buffer)
  end
  return vim.NIL
end

return M
