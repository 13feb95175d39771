-- Attaches the server to another tool's grammar once that has an assertion. Attaching any earlier
-- would take over K, tags and formatting from the file's own tools.
local server = require('parikh.server')

local M = {}

---The server looks more closely. Here it is enough that a comment may start with the word.
---@param buffer integer
---@return boolean
local function may_have_assertion(buffer)
  for _, written in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, -1, true)) do
    local line = written:gsub('A[Ss][Ss][Ee][Rr][Tt]', 'assert')
    if line:find('assert', 1, true) then
      local claim = line:match('[/*#;!-]%s*assert(%f[^%w_].*)') or line:match('^%s*assert(%f[^%w_].*)')
      if claim and (claim:find('%f[%w_][wL]%f[^%w_]') or claim:find('|_') or claim:find('^%s*[|%d]')) then
        return true
      end
    end
  end
  return false
end

---@param buffer integer
function M.attach_if_asserted(buffer)
  if not vim.api.nvim_buf_is_loaded(buffer) or vim.bo[buffer].buftype ~= '' then
    return
  end
  -- Neovim 0.11.0 cannot tell whether the user has turned the server off.
  local is_off = vim.lsp.is_enabled and not vim.lsp.is_enabled('parikh')
  if is_off or server.client(buffer) or not may_have_assertion(buffer) then
    return
  end
  server.warn_if_missing()
  local binary = server.binary()
  if not binary or vim.fn.executable(binary) == 1 then
    ---@diagnostic disable-next-line: undefined-field, param-type-mismatch (Neovim annotates only the call form)
    vim.lsp.start(vim.deepcopy(vim.lsp.config.parikh), { bufnr = buffer })
  end
end

return M
