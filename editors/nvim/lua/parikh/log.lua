-- Keeps the server's log in a buffer, for `:Parikh log`.
local M = {}

-- Older lines are dropped, so that a long day of editing takes little memory.
local most_lines = 5000
local heading = 'The phases of the work, from the next edit on:'

---@type integer?
local kept

---@return integer buffer
local function log_buffer()
  if kept and vim.api.nvim_buf_is_loaded(kept) then
    return kept
  end
  if kept and vim.api.nvim_buf_is_valid(kept) then
    vim.api.nvim_buf_delete(kept, { force = true })
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, 'parikh://log')
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, { heading })
  vim.bo[buffer].undolevels = -1
  vim.bo[buffer].modifiable = false
  vim.keymap.set('n', 'q', '<Cmd>quit<CR>', { buffer = buffer, nowait = true, desc = 'Close the window' })
  kept = buffer
  return buffer
end

---@param message string
function M.receive(message)
  local buffer = log_buffer()
  local count = vim.api.nvim_buf_line_count(buffer)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, -1, -1, true, vim.split(message, '\n'))
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    if vim.api.nvim_win_get_cursor(window)[1] == count then
      vim.api.nvim_win_set_cursor(window, { vim.api.nvim_buf_line_count(buffer), 0 })
    end
  end
  if count > most_lines then
    vim.api.nvim_buf_set_lines(buffer, 1, 1 + count - most_lines, true, {})
  end
  vim.bo[buffer].modifiable = false
end

---Turns the log on, and shows it. The cursor stays where the edits are made.
function M.open()
  require('parikh').configure({ log = true })
  local buffer = log_buffer()
  if vim.fn.bufwinid(buffer) == -1 then
    local window = vim.api.nvim_open_win(buffer, false, { split = 'below', height = 12, style = 'minimal' })
    vim.api.nvim_win_set_cursor(window, { vim.api.nvim_buf_line_count(buffer), 0 })
  end
end

return M
