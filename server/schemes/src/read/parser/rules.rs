//! Rules and terms.

use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use super::{Parsed, Parser, mistake};
use crate::read::lexer::{Kind, Token};
use crate::read::syntax::{Definition, Expression, ExpressionId, Form};
use crate::{Name, RulePlace};

/// For each name, the parameters that have it, the innermost last.
pub(super) type Scope<'a> = FxHashMap<&'a str, Vec<usize>>;

impl Parser<'_> {
    pub(super) fn rule(&mut self) -> Parsed<()> {
        self.scope = Scope::default();
        let first = self.at;
        let head = self.expect(Kind::Capitalised, "a capitalised name to head a rule")?;
        let nonterminal = self.nonterminals.insert_full(head.text).0;
        self.mention(head, Name::Nonterminal(nonterminal), true);
        let parameters = self.parameters()?;
        let body = self.term()?;
        self.period(first)?;
        self.syntax.definitions.push(Definition { nonterminal, parameters, body });
        self.reading.rules.push(RulePlace { head: head.span, span: self.since(head.span) });
        Ok(())
    }

    /// Brings parameters into scope, and takes the arrow after them.
    fn parameters(&mut self) -> Parsed<Vec<usize>> {
        let first = self.reading.names.variables.len();
        while let Some(token) = self.accept(Kind::Name) {
            let variable = self.reading.names.variables.len();
            let namesakes = self.scope.entry(token.text).or_default();
            if token.text != "_" && namesakes.last().is_some_and(|&last| last >= first) {
                return Err(mistake(token.span, format!("`{}` is a parameter twice", token.text)));
            }
            namesakes.push(variable);
            self.reading.names.variables.push(token.text.into());
            self.mention(token, Name::Variable(variable), true);
        }
        self.expect(Kind::Arrow, "`->` or a parameter in lower case")?;
        Ok((first..self.reading.names.variables.len()).collect())
    }

    fn add(&mut self, form: Form, first: Span) -> ExpressionId {
        self.syntax.expressions.push(Expression { form, span: self.since(first) });
        ExpressionId::new(self.syntax.expressions.len() - 1)
    }

    fn term(&mut self) -> Parsed<ExpressionId> {
        self.nested(|parser| {
            let first = parser.peek().span;
            let function = match parser.peek().kind {
                Kind::Case => parser.case()?,
                Kind::Dcons => parser.split()?,
                _ => parser.atom()?,
            };
            let mut arguments = Vec::new();
            while parser.is_at_atom() {
                arguments.push(parser.atom()?);
            }
            if arguments.is_empty() {
                return Ok(function);
            }
            Ok(parser.add(Form::Application { function, arguments }, first))
        })
    }

    fn is_at_atom(&self) -> bool {
        use Kind::{Capitalised, Fun, Name, Number, Open};
        matches!(self.peek().kind, Capitalised | Fun | Name | Number | Open)
    }

    fn case(&mut self) -> Parsed<ExpressionId> {
        let keyword = self.next().span;
        let count = self.number("the number of branches")? as usize;
        let counted = self.since(keyword);
        if count == 0 {
            return Err(mistake(counted, "a `_case` needs a branch"));
        }
        let number = self.atom()?;
        let mut branches = Vec::new();
        while branches.len() < count {
            if !self.is_at_atom() {
                let found = branches.len();
                return Err(mistake(counted, format!("this has {found} of its {count} branches")));
            }
            branches.push(self.atom()?);
        }
        Ok(self.add(Form::Case { number, branches }, keyword))
    }

    fn split(&mut self) -> Parsed<ExpressionId> {
        let keyword = self.next().span;
        let (pair, function) = (self.atom()?, self.atom()?);
        Ok(self.add(Form::Split { pair, function }, keyword))
    }

    fn atom(&mut self) -> Parsed<ExpressionId> {
        let token = self.peek();
        let form = match token.kind {
            Kind::Open => return self.parenthesised(),
            Kind::Fun => self.lambda()?,
            Kind::Number => Form::Number(self.number("a number")?),
            Kind::Capitalised | Kind::Name => self.name(),
            _ => return Err(self.unexpected("a term")),
        };
        Ok(self.add(form, token.span))
    }

    fn name(&mut self) -> Form {
        let token = self.next();
        let (name, form) = if token.kind == Kind::Capitalised {
            let number = self.nonterminals.insert_full(token.text).0;
            (Name::Nonterminal(number), Form::Nonterminal(number))
        } else if let Some(&variable) = self.scope.get(token.text).and_then(|all| all.last()) {
            (Name::Variable(variable), Form::Variable(variable))
        } else {
            let letter = self.terminals.insert_full(token.text).0;
            (Name::Terminal(letter), Form::Terminal(letter))
        };
        self.mention(token, name, false);
        form
    }

    fn lambda(&mut self) -> Parsed<Form> {
        self.next();
        let parameters = self.parameters()?;
        let body = self.term()?;
        for &variable in &parameters {
            let name = self.reading.names.variables[variable].as_str();
            self.scope.get_mut(name).and_then(Vec::pop);
        }
        Ok(Form::Lambda { parameters, body })
    }

    fn parenthesised(&mut self) -> Parsed<ExpressionId> {
        let open = self.next();
        let first = self.term()?;
        if self.accept(Kind::Comma).is_none() {
            self.close(open)?;
            return Ok(first);
        }
        let second = self.term()?;
        if self.peek().kind == Kind::Comma {
            return Err(mistake(self.peek().span, "a pair has two parts; write `(x, (y, z))`"));
        }
        self.close(open)?;
        Ok(self.add(Form::Pair(first, second), open.span))
    }

    pub(super) fn close(&mut self, open: Token) -> Parsed<()> {
        match self.peek().kind {
            Kind::Period | Kind::Section | Kind::End => {
                Err(mistake(open.span, "this `(` is never closed"))
            }
            _ => self.expect(Kind::Close, "`)`").map(drop),
        }
    }
}
