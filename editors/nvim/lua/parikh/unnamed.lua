-- Lends a name to a buffer that has none. Neovim gives all of those one URI, and cannot find the
-- buffer from it, so nothing that the server says would arrive.
local server = require('parikh.server')

local M = {}

local prefix = 'untitled:///Untitled-'

---Writes as if the buffer had no name: it needs a file, and becomes that file's buffer.
---@param buffer integer
---@param file string
local function write(buffer, file)
  if vim.startswith(file, prefix) then
    vim.notify('No file name; use :write FILE', vim.log.levels.ERROR)
    return
  end
  local options = vim.v.cmdarg
  vim.api.nvim_buf_set_name(buffer, file)
  -- Neovim has already refused a file that the user did not mean to overwrite.
  local written, problem = pcall(vim.api.nvim_command, 'write!' .. options)
  if not written then
    vim.notify(tostring(problem), vim.log.levels.ERROR)
  end
end

---Has the server close the lent name and open the real one.
---@param buffer integer
---@param group integer
local function follow_renaming(buffer, group)
  local client ---@type vim.lsp.Client?
  vim.api.nvim_create_autocmd('BufFilePre', {
    group = group,
    buffer = buffer,
    nested = true,
    callback = function()
      client = server.client(buffer)
      if client then
        client:notify('textDocument/didClose', { textDocument = { uri = vim.uri_from_bufnr(buffer) } })
      end
    end,
  })
  vim.api.nvim_create_autocmd('BufFilePost', {
    group = group,
    buffer = buffer,
    nested = true,
    callback = function()
      vim.api.nvim_del_augroup_by_id(group)
      M.lend_name(buffer)
      -- After `:wq FILE` the server is stopping, and would refuse the requests that follow.
      vim.schedule(function()
        if client and not client:is_stopped() and client.attached_buffers[buffer] then
          -- Neovim stops watching a buffer that changes while it is detached, so nothing may come between these.
          vim.lsp.buf_detach_client(buffer, client.id)
          vim.lsp.buf_attach_client(buffer, client.id)
        end
      end)
    end,
  })
end

---Does nothing to a buffer that has a name, or that the server does not attach to.
---@param buffer integer
function M.lend_name(buffer)
  if vim.api.nvim_buf_get_name(buffer) ~= '' or vim.bo[buffer].buftype ~= '' then
    return
  end
  vim.api.nvim_buf_set_name(buffer, prefix .. buffer)

  local group = vim.api.nvim_create_augroup('parikh.unnamed.' .. buffer, {})
  vim.api.nvim_create_autocmd('BufWriteCmd', {
    group = group,
    buffer = buffer,
    nested = true,
    callback = function(event)
      write(buffer, event.match)
    end,
  })
  follow_renaming(buffer, group)
end

return M
