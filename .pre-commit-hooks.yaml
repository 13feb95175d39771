- id: parikh
  name: parikh check
  description: Proves or refutes the assertions of grammars and word equations. It needs `parikh` on the PATH.
  entry: parikh check
  language: system
  files: '(?i)(\.(ixg|weq|hrs|bnf|ebnf|y|yy|g4|abnf|gbnf|lark|jff)|(^|[/.])grammar\.json)$'
  # It spreads the files over the cores by itself.
  require_serial: true
