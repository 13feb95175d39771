-- Compares the grammar in the current buffer with another file, or with its last commit.
local server = require('parikh.server')

local M = {}

---@class parikh.Given
---@field uri string
---@field text string
---@field languageId string
---@field label string

---@param buffer integer
---@return parikh.Given
local function given(buffer)
  return {
    uri = vim.uri_from_bufnr(buffer),
    text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), '\n') .. '\n',
    languageId = vim.bo[buffer].filetype,
    label = vim.fs.basename(vim.api.nvim_buf_get_name(buffer)),
  }
end

---@param path string
---@return parikh.Given?, string? problem
local function another_file(path)
  if vim.fn.filereadable(path) == 0 then
    return nil, 'Parikh cannot read ' .. path
  end
  local buffer = vim.fn.bufadd(path)
  vim.fn.bufload(buffer)
  return given(buffer)
end

---@param buffer integer
---@return parikh.Given?, string? problem
local function last_commit(buffer)
  local path = vim.api.nvim_buf_get_name(buffer)
  if vim.fn.executable('git') == 0 then
    return nil, 'Parikh cannot run git'
  end
  local git = { 'git', '-C', vim.fs.dirname(path), 'cat-file', 'blob', 'HEAD:./' .. vim.fs.basename(path) }
  local result = vim.system(git):wait()
  if result.code ~= 0 then
    return nil, vim.trim(result.stderr or '')
  end
  local model = given(buffer)
  model.text, model.label = result.stdout or '', 'its last commit'
  return model
end

---Another tool's grammar has no client until it has an assertion, so one may have to start.
---@param callback fun(client: vim.lsp.Client)
local function with_client(callback)
  local running = vim.lsp.get_clients({ name = 'parikh' })[1]
  if running then
    return callback(running)
  end
  server.warn_if_missing()
  ---@diagnostic disable-next-line: undefined-field (Neovim's annotation gives only the call form)
  local config = vim.tbl_extend('force', vim.lsp.config.parikh, { on_init = callback, root_dir = vim.fn.getcwd() })
  vim.lsp.start(config --[[@as vim.lsp.ClientConfig]], { attach = false })
end

---@param path string Empty for the last commit.
function M.open(path)
  local buffer = vim.api.nvim_get_current_buf()
  local model, problem
  if path == '' then
    model, problem = last_commit(buffer)
  else
    model, problem = another_file(vim.fs.normalize(path))
  end
  if not model then
    vim.notify(problem or '', vim.log.levels.ERROR)
    return
  end
  local own = given(buffer)
  local params = { command = 'parikh.compare', arguments = { own.uri, own, model, { show = false } } }
  with_client(function(client)
    client:request('workspace/executeCommand', params, function(err, text)
      if err then
        vim.notify(err.message, vim.log.levels.ERROR)
        return
      end
      local shown = vim.api.nvim_create_buf(false, true)
      vim.api.nvim_buf_set_lines(shown, 0, -1, true, vim.split(text, '\n', { trimempty = true }))
      vim.bo[shown].modifiable, vim.bo[shown].bufhidden = false, 'wipe'
      vim.keymap.set('n', 'q', '<Cmd>quit<CR>', { buffer = shown, nowait = true, desc = 'Close the window' })
      vim.api.nvim_open_win(shown, true, { split = 'below', height = 12, style = 'minimal' })
    end)
  end)
end

return M
