-- Opens the grammar of the solutions in a new buffer, which is the user's to edit and to write.
local M = {}

---@param command lsp.Command
---@param context { bufnr?: integer, client_id: integer }
function M.open(command, context)
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  local params = { command = command.command, arguments = { assert(command.arguments)[1], { show = false } } }
  client:request('workspace/executeCommand', params, function(err, text)
    if err then
      vim.notify(err.message, vim.log.levels.ERROR)
      return
    end
    vim.cmd.new()
    vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(text, '\n', { trimempty = true }))
    vim.bo.filetype = 'ixg'
    vim.bo.modified = false
  end, context.bufnr)
end

return M
