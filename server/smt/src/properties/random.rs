//! Random formulas over the constants of [`DECLARATIONS`].

use fastrand::Rng;

pub(super) const DECLARATIONS: &str = "(declare-const x String) (declare-const y String) \
    (declare-const z String) (declare-const n Int) (declare-const p Bool)";

/// Which operators a formula has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Family {
    Equations,
    Programs,
    Counting,
    Languages,
    Arithmetic,
    /// Numbers as strings, and the order of strings. For the letters it has `0` and `1`.
    Conversions,
    /// Replacements of matches, and of literals on both sides of an equation.
    Replacements,
    /// Its variables are often powers of one word, or in long loops.
    Powers,
}

impl Family {
    /// What stands for `a`, `b` and `c` in its strings.
    pub(super) fn spell(self, text: &str) -> String {
        match self {
            Self::Conversions => text.replace('a', "1").replace('b', "0"),
            _ => text.into(),
        }
    }
}

pub(super) struct Generator {
    pub(super) rng: Rng,
    pub(super) family: Family,
}

impl Generator {
    /// One of the templates, with a random term for each capital letter: a `S`tring, an `I`nteger, a
    /// `F`ormula, a `R`egular expression, a `L`iteral, a `P`attern or a `N`umber.
    fn fill(&mut self, templates: &[&str], depth: usize) -> String {
        let (mut text, depth) = (String::new(), depth.saturating_sub(1));
        for next in templates[self.rng.usize(..templates.len())].chars() {
            text += &match next {
                'S' => self.string(depth),
                'I' => self.integer(depth),
                'F' => self.formula(depth),
                'R' => self.regex(depth),
                'L' => {
                    let literal = ["", "a", "b", "ab", "aa", "bab"][self.rng.usize(..6)];
                    format!("\"{}\"", self.family.spell(literal))
                }
                'P' => self.fill(&["L", "L", "x", "y"], 0),
                'N' => self.fill(&["0", "0", "1", "1", "2", "3", "(- 1)"], 0),
                _ => next.into(),
            };
        }
        text
    }

    fn string(&mut self, depth: usize) -> String {
        let templates: &[&str] = match self.family {
            _ if depth == 0 || self.rng.usize(..4) == 0 => &["x", "x", "y", "z", "L"],
            Family::Programs => &[
                "(str.++ S S)",
                "(str.at S I)",
                "(str.substr S I I)",
                "(str.replace S P S)",
                "(str.replace_all S P P)",
                "(ite F S S)",
            ],
            Family::Counting => &["(str.++ S S)", "(str.++ S S)", "(str.replace_all S L L)"],
            Family::Conversions => &[
                "(str.++ S S)",
                "(str.at S I)",
                "(str.from_int I)",
                "(str.from_int I)",
                "(str.from_code (+ 48 I))",
                "(str.from_code I)",
            ],
            Family::Replacements => &[
                "(str.replace_re S R L)",
                "(str.replace_re_all S R L)",
                "(str.replace_re_all S R P)",
                "(str.replace_re S (re.+ (str.to_re P)) P)",
                "(str.replace_all S L L)",
                "(str.++ S S)",
            ],
            _ => &["(str.++ S S)", "(str.++ S S S)"],
        };
        self.fill(templates, depth)
    }

    fn integer(&mut self, depth: usize) -> String {
        let templates: &[&str] = match self.family {
            _ if depth == 0 || self.rng.usize(..4) == 0 => &["N", "N", "n", "(str.len x)"],
            Family::Programs => &["(str.len S)", "(str.indexof S P I)", "(+ I I)", "(- I N)"],
            Family::Counting => {
                &["(str.len (str.replace_all S L L))", "(- I I)", "(str.len S)", "(mod I 2)"]
            }
            Family::Arithmetic => &[
                "(+ (* 3 I) (* 2 I))",
                "(- I (* 4 (str.len y)) (* 6 (str.len z)))",
                "(div I (- 2))",
                "(div I 3)",
                "(mod I 4)",
                "(abs I)",
                "(ite F I I)",
            ],
            Family::Conversions => &[
                "(str.to_int S)",
                "(str.to_int S)",
                "(- (str.to_code S) 48)",
                "(str.len S)",
                "(+ I (* 10 N))",
            ],
            _ => &["(str.len S)", "(+ I N)", "(* 2 I)"],
        };
        self.fill(templates, depth)
    }

    fn regex(&mut self, depth: usize) -> String {
        let templates: &[&str] = match self.family {
            Family::Languages if depth == 0 => &["(str.to_re P)", "(str.to_re S)", "re.all"],
            _ if depth == 0 => {
                &["(str.to_re L)", "(str.to_re L)", "re.allchar", "(re.range \"b\" \"d\")"]
            }
            _ => &[
                "(re.* R)",
                "(re.+ R)",
                "(re.++ R R)",
                "(re.++ R R R)",
                "(re.union R R)",
                "(re.inter R R)",
                "(re.comp R)",
                "((_ re.loop 1 2) R)",
                "((_ re.loop 2 9) R)",
            ],
        };
        self.fill(templates, depth)
    }

    pub(super) fn formula(&mut self, depth: usize) -> String {
        let templates: &[&str] = match self.family {
            _ if depth == 0 => &["p", "(= S S)", "(< I I)"],
            _ if self.rng.usize(..5) == 0 => &["(or F F)", "(not F)", "(= F F)", "(and F F)"],
            Family::Equations => &["(= S S)", "(= S S)", "(str.in_re S R)", "(<= I I)"],
            Family::Programs => &[
                "(= S S)",
                "(= I I)",
                "(<= I I)",
                "(str.contains S S)",
                "(str.prefixof S S)",
                "(str.suffixof S S)",
                "(str.in_re S R)",
            ],
            Family::Counting => &["(= S S)", "(= I I)", "(< I I)", "(str.in_re S R)"],
            Family::Languages => &["(str.in_re S R)", "(str.in_re S R)", "(= R R)", "(= S S)"],
            Family::Arithmetic => &["(= I I)", "(<= I I)"],
            Family::Conversions => &[
                "(= S S)",
                "(= I I)",
                "(<= I I)",
                "(str.< S S)",
                "(str.<= S S)",
                "(str.is_digit S)",
                "(<= (str.to_int (str.++ S S)) I)",
                "(= (str.to_int (str.++ S \"10110\")) 1110110)",
            ],
            Family::Replacements => &[
                "(= S L)",
                "(= S S)",
                "(str.contains S L)",
                "(str.in_re S R)",
                "(= (str.replace_all x L L) (str.replace_all (str.replace_all x L L) L L))",
            ],
            Family::Powers => &[
                "(and (str.in_re x (re.* (str.to_re L))) (str.in_re y (re.+ (str.to_re L))))",
                "(and (str.in_re x (re.* (str.to_re \"a\"))) (not (str.contains S S)))",
                "(str.in_re y (re.* (str.to_re \"aa\")))",
                "(str.suffixof S S)",
                "(= S S)",
                "(str.in_re S (re.++ (str.to_re L) ((_ re.loop 2 300) R)))",
                "(str.in_re z (re.comp ((_ re.loop 1 256) (re.union (str.to_re L) (str.to_re L)))))",
            ],
        };
        self.fill(templates, depth)
    }
}
