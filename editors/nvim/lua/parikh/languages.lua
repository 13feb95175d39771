-- The table of the languages that the server reads.
local M = {}

---@class parikh.Language
---@field filetype string It is also the language id that the server gets.
---@field extensions string[] Those that Neovim does not know by itself.

---@type parikh.Language[]
M.all = {
  { filetype = 'ixg', extensions = { 'ixg' } },
  { filetype = 'weq', extensions = { 'weq' } },
  { filetype = 'hrs', extensions = { 'hrs' } },
}

---The names of other tools' grammars, which keep their own file types.
M.foreign = {
  '*.y',
  '*.yy',
  '*.g4',
  '*.bnf',
  '*.ebnf',
  '*.cfg',
  '*.abnf',
  '*.gbnf',
  '*.lark',
  '*.jff',
  'grammar.json',
  '*.grammar.json',
}

---@type string[]
M.filetypes = {}

---The file type of each extension.
---@type table<string, string>
M.extensions = {}

for _, language in ipairs(M.all) do
  table.insert(M.filetypes, language.filetype)
  for _, extension in ipairs(language.extensions) do
    M.extensions[extension] = language.filetype
  end
end

return M
