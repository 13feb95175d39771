-- The options that both file types share.
local M = {}

function M.set_options()
  vim.bo.commentstring = '// %s'
  vim.bo.comments = '://,:#,:%'
  -- Wrapping a long rule would make two statements of it.
  vim.opt_local.formatoptions:remove('t')
  vim.b.undo_ftplugin = 'setlocal commentstring< comments< formatoptions<'
end

return M
