-- Turns a report into the lines of a window.
local M = {}

---@class parikh.Line
---@field text string
---@field range? lsp.Range Where <CR> goes.
---@field heading? boolean

M.names = { 'hull', 'closure', 'solutions', 'derivation', 'explain', 'compare', 'log' }

---@param text string
---@return parikh.Line[]
local function plain(text)
  local lines = {}
  for line in vim.gsplit(text, '\n', { trimempty = true }) do
    lines[#lines + 1] = { text = line }
  end
  return lines
end

---A first child with no sibling stays in its parent's column: a long chain of pushes would run off the screen.
---@param steps parikh.Step[]
---@return parikh.Line[]
local function tree(steps)
  local first, last = {}, {} ---@type table<integer, integer>, table<integer, integer>
  for i, step in ipairs(steps) do
    if step.parent then
      first[step.parent + 1] = first[step.parent + 1] or i
      last[step.parent + 1] = i
    end
  end

  local below, nodes, width = {}, {}, 0 ---@type table<integer, string>, table<integer, string>, integer
  for i, step in ipairs(steps) do
    local parent = (step.parent or -1) + 1
    local indent = below[parent] or ''
    local branch, rail = '', ''
    if first[parent] ~= last[parent] then
      branch = last[parent] == i and '└─ ' or '├─ '
      rail = last[parent] == i and '   ' or '│  '
    end
    below[i] = indent .. rail
    nodes[i] = indent .. branch .. step.label
    width = math.max(width, vim.api.nvim_strwidth(nodes[i]))
  end

  local lines = {}
  for i, step in ipairs(steps) do
    local gap = (' '):rep(width - vim.api.nvim_strwidth(nodes[i]) + 3)
    lines[i] = { text = nodes[i] .. gap .. step.rule, range = step.range }
  end
  return lines
end

---@param lines parikh.Line[]
---@param example parikh.Evidence
---@param verb string
local function add_evidence(lines, example, verb)
  if #lines > 0 then
    lines[#lines + 1] = { text = '' }
  end
  local start = { line = example.line, character = 0 }
  local within = example.within and ', a part of ' .. example.within or ''
  lines[#lines + 1] = {
    text = ('%s %s %s%s'):format(example.assertion, verb, example.word, within),
    range = { start = start, ['end'] = start },
    heading = true,
  }
  vim.list_extend(lines, tree(example.steps))
  if not example.complete then
    lines[#lines + 1] = { text = 'The derivation is too large to show in full.' }
  end
  vim.list_extend(lines, plain(example.note or ''))
  for _, suspect in ipairs(example.suspects) do
    local text = ('Suspect on line %d: %s'):format(suspect.range.start.line + 1, suspect.message)
    lines[#lines + 1] = { text = text, range = suspect.range }
    for _, title in ipairs(suspect.repairs) do
      lines[#lines + 1] = { text = '    Repair: ' .. title, range = suspect.range }
    end
  end
end

---@param report parikh.Report
---@return parikh.Line[]
local function derivations(report)
  local lines = {} ---@type parikh.Line[]
  for _, example in ipairs(report.counterexamples) do
    add_evidence(lines, example, 'fails for')
  end
  for _, example in ipairs(report.derivations) do
    add_evidence(lines, example, 'holds, by this derivation of')
  end
  return #lines > 0 and lines or plain('No counterexample.\n' .. report.message)
end

---The proofs, and after them the derivations.
---@param report parikh.Report
---@return parikh.Line[]
local function explanations(report)
  local lines = {} ---@type parikh.Line[]
  for _, explanation in ipairs(report.explanations) do
    local own, start = plain(explanation.text), { line = explanation.line, character = 0 }
    own[1] = { text = explanation.text:match('[^\n]*') or '', range = { start = start, ['end'] = start },
      heading = true }
    vim.list_extend(lines, own)
    lines[#lines + 1] = { text = '' }
  end
  if #report.counterexamples + #report.derivations > 0 then
    return vim.list_extend(lines, derivations(report))
  end
  return #lines > 0 and lines or plain('No checked proof to explain.\n' .. report.message)
end

---@param report parikh.Report
---@return string
local function inequalities(report)
  local proved = report.inequalities
  if not proved or #proved == 0 then
    return ''
  end
  return '\nThese inequalities are proved:\n    ' .. table.concat(proved, '\n    ')
end

---@param report parikh.Report
---@return string
local function polynomials(report)
  local text = report.polynomials and report.polynomials.text or ''
  return text == '' and '' or '\n' .. text
end

---@param report parikh.Report
---@return parikh.Line[]
local function errors(report)
  local lines = { { text = report.message, heading = true } } ---@type parikh.Line[]
  for _, found in ipairs(report.errors or {}) do
    local text = ('Line %d: %s'):format(found.range.start.line + 1, found.message)
    lines[#lines + 1] = { text = text, range = found.range }
  end
  return lines
end

---@param report parikh.Report
---@return parikh.Line[]
local function solutions(report)
  local found = report.solutions
  if not found then
    return plain('Only equations have solutions.')
  end
  local lines = plain(found.text)
  if #found.first > 0 then
    vim.list_extend(lines, { { text = '' }, { text = 'The shortest solutions', heading = true } })
    vim.list_extend(lines, plain(table.concat(found.first, '\n')))
  end
  return lines
end

---@param name string One of `M.names`, but not the comparison or the log.
---@param report parikh.Report
---@return parikh.Line[]
function M.render(name, report)
  if report.errors and #report.errors > 0 then
    return errors(report)
  elseif name == 'derivation' then
    return derivations(report)
  elseif name == 'explain' then
    return explanations(report)
  elseif name == 'solutions' then
    return solutions(report)
  end
  local part = name == 'hull' and report.hull or report.closure
  if part.text ~= '' then
    return plain(part.text .. (name == 'hull' and polynomials(report) .. inequalities(report) or ''))
  end
  return plain(part.status == 'working' and 'Still working…' or report.message)
end

return M
