-- Keeps code lenses current. Neovim 0.11 never asks for them itself.
local M = {}

---@param buffer integer
function M.refresh(buffer)
  local client = require('parikh.server').client(buffer)
  if not client then
    return
  end
  -- `vim.lsp.codelens.refresh` would drop this request while an older one is under way.
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  client:request('textDocument/codeLens', params, function(err, lenses, context)
    if not err and vim.api.nvim_buf_is_loaded(buffer) then
      vim.lsp.codelens.on_codelens(nil, lenses or {}, context)
    end
  end, buffer)
end

function M.refresh_all()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    M.refresh(buffer)
  end
end

return M
