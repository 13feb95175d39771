//! Turns amended rules into edits of the text, in whatever notation that has.
//!
//! A new symbol is spelled as the file spells it elsewhere. For the rest a few styles are tried, and
//! one counts only if the edited text is read as just the amended grammar.

use parikh_core::{Budget, Exhausted, Grammar, Item, Rule};
use parikh_formats::Format;
use parikh_frontends::model::Lowered;
use parikh_frontends::name::{is_empty_word, quoted};
use parikh_frontends::{Edit, Fix, Sort};
use parikh_prover::Subject;
use parikh_repair::Amendment;
use parikh_syntax::Span;
use rustc_hash::FxHashMap;

use crate::version::Version;

/// How a bracket shows the rest of the stack.
#[derive(Clone, Copy)]
enum Rest {
    Implied,
    Last,
    First,
}

#[derive(Clone, Copy)]
struct Style<'a> {
    /// What stands between two symbols.
    gap: &'a str,
    /// What makes several symbols one, where there is room for just one.
    group: [&'a str; 2],
    empty: &'a str,
    rest: Rest,
}

const JSON_GROUP: [&str; 2] = ["{\"type\": \"SEQ\", \"members\": [", "]}"];
const JSON_EMPTY: &str = "{\"type\": \"BLANK\"}";

pub(super) struct Writer<'a> {
    pub(super) version: &'a Version,
    grammar: &'a Grammar,
    /// For each rule, those of its symbols that are written.
    pub(super) places: Vec<Vec<Span>>,
    /// Where each symbol is first written.
    examples: FxHashMap<&'a Item, Span>,
    /// How the file writes the rest of a stack, if it does.
    pub(super) marker: Option<&'a str>,
    is_json: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn new(version: &'a Version, grammar: &'a Grammar) -> Self {
        let Version { lowered, text, .. } = version;
        let (mut places, mut written) = (vec![Vec::new(); grammar.rules.len()], Vec::new());
        for &(rule, span) in &lowered.symbols {
            written.push((&grammar.rules[rule].body[places[rule].len()], span));
            places[rule].push(span);
        }
        // What `+` repeats is a rule of one symbol.
        for (rule, own) in grammar.rules.iter().enumerate() {
            if let ([item], []) = (&own.body[..], &places[rule][..]) {
                written.push((item, lowered.rules[rule].body));
            }
        }
        // A class or a wildcard spells none of its terminals.
        let mut sole: FxHashMap<Span, Option<&Item>> = FxHashMap::default();
        for &(item, span) in &written {
            sole.entry(span).or_insert(Some(item)).take_if(|other| *other != item);
        }
        let imports = lowered.reading.as_ref().map_or(&[][..], |it| &it.imports);
        written.retain(|(_, span)| sole[span].is_some() && !imports.contains(span));
        let examples = written.into_iter().rev().collect();
        let marks = lowered.occurrences.iter().filter(|it| it.entity.sort == Sort::Notation);
        let is_marker = |mark: &&str| !is_empty_word(mark) && !mark.starts_with('"');
        let marker = marks.map(|it| it.span.of(text)).find(is_marker);
        Self { version, grammar, places, examples, marker, is_json: version.notation.is_json() }
    }

    /// The symbols of an amended rule that its text shows.
    pub(super) fn visible<'r>(&self, Amendment { rule, into }: &'r Amendment) -> &'r [Item] {
        let hidden = self.grammar.rules[*rule].body.len() - self.places[*rule].len();
        &into.body[..into.body.len() - hidden]
    }

    /// A symbol for a message.
    pub(super) fn shown(&self, item: &Item) -> String {
        match self.examples.get(item).map(|span| span.of(&self.version.text)) {
            Some(text) if !self.is_json => Vec::from_iter(text.split_whitespace()).join(" "),
            _ => self.by_name(item, self.marker.map_or(Rest::Implied, |_| Rest::Last)),
        }
    }

    fn by_name(&self, item: &Item, rest: Rest) -> String {
        let lowered = &self.version.lowered;
        let (target, push, fresh) = match item {
            Item::Terminal(letter) => {
                let name = &lowered.names[Sort::Letter][*letter];
                let spelling = self.version.notation.format().and_then(|it| it.spelling(name));
                return spelling.unwrap_or_else(|| quoted(name));
            }
            Item::Call { target, push, fresh } => (*target, push, *fresh),
        };
        let name = lowered.names[Sort::Nonterminal].get(target).map_or("(…)", String::as_str);
        let mut indices =
            Vec::from_iter(push.iter().map(|&it| quoted(&lowered.names[Sort::Index][it])));
        if !fresh && !matches!(rest, Rest::Implied) {
            indices.push(self.marker.unwrap_or("..").into());
        }
        if matches!(rest, Rest::First) {
            indices.reverse();
        }
        if indices.is_empty() && !fresh {
            name.into()
        } else {
            format!("{name}[{}]", indices.join(" "))
        }
    }

    /// All the text of the symbol at a place. In JSON that is the object around its name.
    fn extent(&self, place: Span) -> Span {
        let text = &self.version.text;
        if !self.is_json {
            return place;
        }
        let end = text[place.end..].find('}').map_or(place.end, |at| place.end + at + 1);
        Span::new(text[..place.start].rfind('{').unwrap_or(place.start), end)
    }

    /// What stands between the symbols of the amended rule, or else of the file.
    fn usual_gap(&self, rule: usize) -> &'a str {
        let pairs =
            self.places[rule].windows(2).chain(self.places.iter().flat_map(|it| it.windows(2)));
        let gaps = pairs.filter_map(|pair| self.version.text.get(pair[0].end..pair[1].start));
        let is_short =
            |gap: &&str| gap.len() <= 4 && !gap.contains(['\n', '\r', '\t']) && !gap.contains("  ");
        let has_commas = gaps.clone().any(|gap| gap.trim_start().starts_with(','));
        let mut usual = gaps.filter(is_short).filter(|gap| is_mere_gap(gap));
        usual.find(|gap| gap.contains(',') == has_commas).unwrap_or(if has_commas {
            ", "
        } else {
            " "
        })
    }

    /// The place of a symbol with its label: `x=A` for ANTLR, and `A[x]` for Bison.
    fn labelled(&self, slot: Span) -> Span {
        let text = &self.version.text;
        let (before, after) = (text[..slot.start].trim_end(), text[slot.end..].trim_start());
        let is_in_label = |c: char| c.is_alphanumeric() || c == '_';
        match (self.version.notation.format(), before.strip_suffix('='), after.starts_with('[')) {
            (Some(Format::Antlr), Some(label), _) => {
                let label = label.trim_end_matches('+').trim_end();
                Span::new(label.trim_end_matches(is_in_label).len(), slot.end)
            }
            (Some(Format::Yacc), _, true) => {
                let rest = after.split_once(']').map_or("", |it| it.1);
                Span::new(slot.start, text.len() - rest.len())
            }
            _ => slot,
        }
    }

    /// Whether a yacc action of the rule names a symbol after the first `kept` by its number.
    fn counts_past(&self, rule: usize, kept: usize) -> bool {
        let Version { lowered, text, notation, .. } = self.version;
        let start = lowered.rules[rule].body.start;
        let later = lowered.rules.iter().map(|it| it.body.start).filter(|&other| other > start);
        let number = |after: &str| {
            let untyped = after.strip_prefix('<').and_then(|it| it.split_once('>'));
            let digits = untyped.map_or(after, |it| it.1).split(|c: char| !c.is_ascii_digit());
            digits.take(1).find_map(|digits| digits.parse::<usize>().ok())
        };
        let references = text[start..later.min().unwrap_or(text.len())].split(['$', '@']).skip(1);
        notation.format() == Some(Format::Yacc) && references.filter_map(number).any(|n| n > kept)
    }

    fn styles(&self, amendments: &[Amendment]) -> Vec<Style<'a>> {
        let Version { lowered, text, notation, .. } = self.version;
        if self.is_json {
            let plain =
                Style { gap: ", ", group: ["", ""], empty: JSON_EMPTY, rest: Rest::Implied };
            return vec![plain, Style { group: JSON_GROUP, ..plain }];
        }
        let mut rules = self.grammar.rules.iter().enumerate();
        let own =
            rules.find(|(at, rule)| rule.body.is_empty() && lowered.rules[*at].parent.is_none());
        let default = if notation.is_foreign() { "" } else { "ε" };
        let empty = own.map_or(default, |(at, _)| lowered.body_place(text, at).of(text).trim());
        let usual = Style {
            gap: self.usual_gap(amendments[0].rule),
            group: ["", ""],
            empty,
            rest: Rest::Implied,
        };
        let mut styles = vec![
            usual,
            Style { gap: " ", ..usual },
            Style { rest: Rest::Last, ..usual },
            Style { rest: Rest::First, ..usual },
            Style { gap: " , ", empty: "\"\"", ..usual },
            Style { gap: " ", empty: "ε", ..usual },
        ];
        // Of two brackets that are each optional, neither was meant to become a pair.
        if let [_] = amendments {
            styles.insert(2, Style { group: ["(", ")"], ..usual });
        }
        styles
    }

    /// Edits after which the text has the `amended` grammar, and what it is then read as.
    pub(super) fn edits(
        &self,
        amendments: &[Amendment],
        amended: &Grammar,
        budget: &Budget,
    ) -> Result<Option<(Vec<Edit>, Lowered)>, Exhausted> {
        let mut tried = Vec::new();
        for style in self.styles(amendments) {
            let each = amendments.iter().map(|own| self.edit(own, style));
            let Some(edits) = each.collect::<Option<Vec<_>>>() else { return Ok(None) };
            let edits = Fix::new("", edits.concat()).edits;
            if tried.contains(&edits) {
                continue;
            }
            let edited = self.version.reread(&Edit::apply(&edits, &self.version.text), budget)?;
            if let Some(edited) =
                edited.filter(|it| has_grammar(it, amended, &self.version.lowered))
            {
                return Ok(Some((edits, edited)));
            }
            tried.push(edits);
        }
        Ok(None)
    }

    fn edit(&self, amendment: &Amendment, style: Style) -> Option<Vec<Edit>> {
        let Version { lowered, text, .. } = self.version;
        let (old, place) = (&self.grammar.rules[amendment.rule], lowered.rules[amendment.rule]);
        let Rule { head, pop, whole_stack, body } = &amendment.into;
        if old.body == *body {
            let call = Item::Call { target: *head, push: pop.clone(), fresh: *whole_stack };
            return Some(vec![Edit::new(place.head, self.by_name(&call, style.rest))]);
        }
        let slots = Vec::from_iter(self.places[amendment.rule].iter().map(|&it| self.extent(it)));
        let (old, new) = (&old.body[..slots.len()], self.visible(amendment));
        let spell = |item: &Item| {
            let own = old.iter().position(|other| other == item).map(|at| slots[at]);
            let written = own.or_else(|| Some(self.extent(*self.examples.get(item)?)));
            written.map_or_else(|| self.by_name(item, style.rest), |span| span.of(text).into())
        };
        let first = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let tail = old[first..]
            .iter()
            .rev()
            .zip(new[first..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        let (gone, come) = (&slots[first..slots.len() - tail], &new[first..new.len() - tail]);
        // A label or a number in an action would pass to another symbol.
        let is_labelled = |&slot: &Span| self.labelled(slot) != slot;
        if (gone.len(), come.len()) != (1, 1)
            && (gone.iter().any(is_labelled) || self.counts_past(amendment.rule, first))
        {
            return None;
        }
        let mut edits = Vec::new();
        for (&slot, item) in
            gone.iter().zip(come).filter(|(slot, item)| slot.of(text) != spell(item))
        {
            edits.push(Edit::new(slot, spell(item)));
        }
        let next = first + gone.len().min(come.len());
        if come.len() > gone.len() {
            let words = Vec::from_iter(come[gone.len()..].iter().map(spell)).join(style.gap);
            edits.extend(self.insertion(
                &slots,
                next,
                &words,
                lowered.body_place(text, amendment.rule),
                style,
            ));
        }
        for at in next..first + gone.len() {
            edits.extend(self.deletion(&slots, at, first, new.is_empty(), style));
        }
        Some(edits)
    }

    fn insertion(
        &self,
        slots: &[Span],
        at: usize,
        words: &str,
        body: Span,
        style: Style,
    ) -> Vec<Edit> {
        let (Style { gap, group: [open, close], .. }, text) = (style, &self.version.text);
        let (beside, before, after) = match (at.checked_sub(1), slots.first()) {
            (Some(last), _) => (slots[last], open.into(), format!("{gap}{words}{close}")),
            (None, Some(&first)) => (first, format!("{open}{words}{gap}"), close.into()),
            (None, None) if body.start < body.end => {
                return vec![Edit::new(self.extent(body), words)];
            }
            (None, None) => {
                let space = |is_there: bool| if is_there { "" } else { " " };
                let before = space(text[..body.start].ends_with(char::is_whitespace));
                let after = space(text[body.end..].chars().next().is_none_or(char::is_whitespace));
                return vec![Edit::new(body, format!("{before}{words}{after}"))];
            }
        };
        let Span { start, end } = self.labelled(beside);
        let edits = [Edit::new(Span::at(start), before), Edit::new(Span::at(end), after)];
        edits.into_iter().filter(|edit: &Edit| !edit.text.is_empty()).collect()
    }

    /// One of the gaps beside the symbol goes with it. So many symbols are `kept` before it.
    fn deletion(
        &self,
        slots: &[Span],
        at: usize,
        kept: usize,
        leaves_none: bool,
        style: Style,
    ) -> Vec<Edit> {
        let (slot, text) = (slots[at], &self.version.text);
        if leaves_none && at + 1 == slots.len() || style.group == JSON_GROUP {
            return vec![Edit::new(slot, style.empty)];
        }
        let gap = |left: usize| {
            let span = Span::new(slots[left].end, slots.get(left + 1)?.start);
            text.get(span.start..span.end).filter(|gap| is_mere_gap(gap)).map(|_| span)
        };
        let before = at.checked_sub(1).filter(|_| kept > 0).and_then(gap).map(|gap| gap.to(slot));
        if let Some(span) = before.or_else(|| Some(slot.to(gap(at)?))) {
            return vec![Edit::new(span, "")];
        }
        // Beside a comment, just the comma goes.
        let ends = [Some(slot.end), at.checked_sub(1).map(|left| slots[left].end)];
        let after = ends.into_iter().flatten().map(|end| text[end..].trim_start());
        let comma = after
            .into_iter()
            .find(|rest| rest.starts_with(','))
            .map(|rest| text.len() - rest.len());
        let spans = [slot].into_iter().chain(comma.map(|at| Span::new(at, at + 1)));
        spans.map(|span| Edit::new(span, "")).collect()
    }
}

/// Whether it only stands between symbols, and holds no comment, action or sign.
fn is_mere_gap(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || ",\\;~·".contains(c))
}

/// Whether `edited` has this grammar, whose symbols have the names of `old`.
fn has_grammar(edited: &Lowered, grammar: &Grammar, old: &Lowered) -> bool {
    let Subject::Grammar(own, _) = &*edited.subject else { return false };
    let same = |sort: Sort, new: usize, number: usize| match (
        edited.names[sort].get(new),
        old.names[sort].get(number),
    ) {
        (None, None) => new == number,
        (new, old) => new == old,
    };
    let same_stack = |new: &[usize], old: &[usize]| {
        new.len() == old.len()
            && new.iter().zip(old).all(|(&new, &old)| same(Sort::Index, new, old))
    };
    let same_item = |pair: (&Item, &Item)| match pair {
        (Item::Terminal(new), Item::Terminal(old)) => same(Sort::Letter, *new, *old),
        (
            Item::Call { target, push, fresh },
            Item::Call { target: other, push: stack, fresh: was },
        ) => same(Sort::Nonterminal, *target, *other) && same_stack(push, stack) && fresh == was,
        _ => false,
    };
    let same_rule = |(new, old): (&Rule, &Rule)| {
        same(Sort::Nonterminal, new.head, old.head)
            && same_stack(&new.pop, &old.pop)
            && (new.whole_stack, new.body.len()) == (old.whole_stack, old.body.len())
            && new.body.iter().zip(&old.body).all(same_item)
    };
    same(Sort::Nonterminal, own.start, grammar.start)
        && own.rules.len() == grammar.rules.len()
        && own.rules.iter().zip(&grammar.rules).all(same_rule)
}
