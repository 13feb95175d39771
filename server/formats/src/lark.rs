//! Lark: the rules over tokens, with a nonterminal for each use of a template.

mod parser;
mod scope;
mod tokens;

use std::collections::VecDeque;

use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use crate::builder::{Builder, deeper};
use crate::reading::{Outcome, malformed};
use crate::terminals::printable;
use crate::{Expr, Remark, RemarkKind, Rule, Shape, Symbol};
use parser::{Written, is_terminal};
use scope::{Definition, Loader, Origin, Scope, undefined};
use tokens::Tokens;

/// The most bytes in the name of a use of a template. It stops those whose arguments double.
const LONGEST_NAME: usize = 2_000;

/// What an argument of a template is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Symbol(Symbol),
    /// By the number of its definition.
    Template(usize),
}

/// A nonterminal whose rules are still to be written.
struct Instance {
    head: usize,
    definition: usize,
    /// Each with its text.
    arguments: Vec<(Value, String)>,
    /// How many uses of templates have led to it.
    depth: usize,
}

struct Meaning<'m, 'a> {
    builder: &'m mut Builder<'a>,
    definitions: &'m [Definition],
    scope: &'m Scope,
    tokens: Tokens<'m>,
    uses: FxHashMap<(usize, Vec<Value>), usize>,
    pending: VecDeque<Instance>,
}

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    let rename = |name: &str| name.to_string();
    let (file, comments) = parser::parse(builder.text, &rename, None);
    builder.comments = comments;
    let file = file?;
    for (things, first) in
        [("lines with `%ignore`", file.first_ignore), ("priorities", file.first_priority)]
    {
        first.into_iter().for_each(|span| builder.ignore(things, span));
    }
    let mut loader = Loader::default();
    let scope = &loader.load(builder, file, &Origin { rename: &rename, folder: "", depth: 0 })?;
    let definitions = &loader.definitions[..];
    let tokens = Tokens::declare(builder, definitions, scope)?;
    let mut pending = VecDeque::new();
    for (name, &definition) in scope.iter().filter(|it| !is_terminal(it.0)) {
        let Definition { parameters, parts } = &definitions[definition];
        let clashes =
            |(at, it): &(usize, &String)| scope.contains_key(*it) || parameters[..*at].contains(it);
        if let Some((_, parameter)) = parameters.iter().enumerate().take(LONGEST_NAME).find(clashes)
        {
            return malformed(
                parts[0].0,
                format!(
                    "the parameter `{parameter}` has the name of a rule, or of another parameter"
                ),
            );
        }
        if parameters.is_empty() {
            pending.push_back(Instance {
                head: builder.define(name),
                definition,
                arguments: Vec::new(),
                depth: 0,
            });
        }
    }
    let mut meaning =
        Meaning { builder, definitions, scope, tokens, uses: FxHashMap::default(), pending };
    while let Some(instance) = meaning.pending.pop_front() {
        for (head_span, written) in &definitions[instance.definition].parts {
            let alternatives =
                written.iter().map(|part| meaning.part(part, &instance)).collect::<Outcome<_>>()?;
            meaning.builder.rules.push(Rule {
                head: instance.head,
                head_span: *head_span,
                alternatives,
            });
        }
    }
    builder.start_at("start")
}

impl Meaning<'_, '_> {
    fn part(&mut self, part: &Expr<Written>, within: &Instance) -> Outcome<Expr<Symbol>> {
        self.builder.spend(1, part.span)?;
        part.try_substitute(&mut |written, span| {
            self.builder.spend(1, span)?;
            if let Written::Counted(count, inner) = written {
                let inner = self.part(inner, within)?;
                return self.builder.counted(within.head, inner, *count, span);
            }
            match self.value(written, span, within)? {
                (Value::Symbol(symbol), _) => Ok(Expr::symbol(symbol, span)),
                (Value::Template(_), name) => {
                    malformed(span, format!("the template `{name}` needs its arguments"))
                }
            }
        })
    }

    /// With its text, from which the name of a use is made.
    fn value(
        &mut self,
        written: &Written,
        span: Span,
        within: &Instance,
    ) -> Outcome<(Value, String)> {
        match written {
            Written::Name(name) => self.named(name, span, within),
            Written::Pattern(pattern, text) => {
                let terminal = self.tokens.of_literal(self.builder, pattern, text, span);
                Ok((Value::Symbol(Symbol::Terminal(terminal)), text.clone()))
            }
            Written::Use(name, arguments) => self.used(name, arguments, span, within),
            _ => unreachable!("only a terminal has the other symbols, and no argument has a count"),
        }
    }

    fn named(&mut self, name: &str, span: Span, within: &Instance) -> Outcome<(Value, String)> {
        let parameters = &self.definitions[within.definition].parameters;
        if let Some(at) = parameters.iter().position(|parameter| parameter == name) {
            return Ok(within.arguments[at].clone());
        }
        let &definition = self.scope.get(name).ok_or_else(|| undefined(name, span))?;
        let value = match self.builder.nonterminal(name) {
            _ if is_terminal(name) => {
                Value::Symbol(Symbol::Terminal(self.builder.token(name, span)))
            }
            Some(head) => Value::Symbol(Symbol::Nonterminal(head)),
            None => Value::Template(definition),
        };
        Ok((value, name.into()))
    }

    fn used(
        &mut self,
        name: &str,
        written: &[Expr<Written>],
        span: Span,
        within: &Instance,
    ) -> Outcome<(Value, String)> {
        let (definition, name) = match self.named(name, span, within)? {
            (Value::Template(own), name)
                if self.definitions[own].parameters.len() == written.len() =>
            {
                (own, name)
            }
            (_, name) => {
                return malformed(
                    span,
                    format!("`{name}` is no template with that many parameters"),
                );
            }
        };
        self.builder.spend(written.len(), span)?;
        let mut arguments = Vec::new();
        for argument in written {
            if let Shape::Symbol(symbol) = &argument.shape {
                arguments.push(self.value(symbol, argument.span, within)?);
            }
        }
        let name =
            format!("{name}{{{}}}", Vec::from_iter(arguments.iter().map(|it| &*it.1)).join(", "));
        if name.len() > LONGEST_NAME {
            let message = format!(
                "the arguments of this template grow past the limit of {LONGEST_NAME} bytes"
            );
            return Err(Remark::new(RemarkKind::Limit, span, message));
        }
        let key = (definition, arguments.iter().map(|it| it.0).collect());
        let head = match self.uses.get(&key) {
            Some(&head) => head,
            None => {
                let (head, depth) =
                    (self.builder.invent(printable(&name)), deeper(within.depth, span)?);
                self.uses.insert(key, head);
                self.pending.push_back(Instance { head, definition, arguments, depth });
                head
            }
        };
        Ok((Value::Symbol(Symbol::Nonterminal(head)), name))
    }
}
