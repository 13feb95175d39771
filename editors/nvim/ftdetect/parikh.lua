vim.filetype.add({ extension = { ixg = 'ixg', weq = 'weq' } })
