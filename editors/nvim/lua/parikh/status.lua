-- Keeps what `parikh/status` last said of each buffer.
local M = {}

---@alias parikh.State 'working'|'holds'|'violated'|'unknown'|'vacuous'|'error'|'ready'

---@class parikh.Status
---@field uri string
---@field state parikh.State
---@field message string
---@field idle? boolean Whether it is another tool's file, without an assertion.

---@param status parikh.Status
function M.receive(status)
  local buffer = vim.uri_to_bufnr(status.uri)
  if not require('parikh.server').client(buffer) then
    return
  end
  vim.b[buffer].parikh_state = not status.idle and status.state or nil
  require('parikh.lenses').refresh(buffer)
  require('parikh.window').refresh(buffer)
  vim.cmd.redrawstatus({ bang = true })
end

---@param buffer integer
---@return parikh.State?
function M.state(buffer)
  return vim.b[buffer].parikh_state
end

---@param buffer integer
function M.forget(buffer)
  vim.b[buffer].parikh_state = nil
end

return M
