//! Why a certificate is not accepted, and where.

use std::fmt;

use parikh_core::Exhausted;

/// Why a certificate was not accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// It is wrong.
    Invalid(Refusal),
    /// The budget ran out first.
    Exhausted(Exhausted),
}

/// What is wrong with a certificate, and where. All numbers count from 0, as they do in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// What is wrong.
    pub fault: Fault,
    /// The case of the claim.
    pub case: Option<u32>,
    /// What was being tested, and then what that is a part of.
    pub sites: [Option<Site>; 2],
    /// The rule of the grammar that it was tested against.
    pub rule: Option<u32>,
}

/// A thing that a certificate lists, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named after its list")]
pub enum Site {
    Helper(usize),
    Symbol(usize),
    Triple(usize),
    ExitSet(usize),
    LiveNode(usize),
    DeadNode(usize),
    Fact(usize),
    Atom(usize),
    Inference(usize),
    Lemma(usize),
    Bound(usize),
    Form(usize),
    Word(usize),
    Node(usize),
    Step(usize),
    Edge(usize),
    Family(usize),
    /// All that stands under this key.
    Key(&'static str),
}

macro_rules! faults {
    ($($name:ident: $message:literal,)*) => {
        /// A way for a certificate to be wrong.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Fault {
            $(#[doc = $message] $name,)*
        }

        impl Fault {
            /// Every one, so that a test can ask for each.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// What it says.
            pub fn message(self) -> &'static str {
                match self {
                    $(Self::$name => $message,)*
                }
            }
        }
    };
}

faults! {
    Dangling: "a number refers to nothing",
    // The claim and its cases.
    NoGrammar: "it is for a grammar",
    OtherClaim: "it is for another claim",
    Untrackable: "no automaton keeps track of a fact",
    CaseMissing: "a case is missing",
    // The normal form and the product.
    MalformedGrammar: "the grammar is malformed",
    RuleCount: "it is for another number of rules",
    OtherRule: "it is for other rules",
    LaterHelper: "a helper refers to a later one",
    PopTwice: "a pop is listed twice",
    UnknownPart: "a right side has an unknown part",
    PoppedPart: "a right side has a popped symbol",
    PushTarget: "a push has no one target",
    PushParts: "a push leads to several parts",
    TripleTwice: "a triple is listed twice",
    TripleMissing: "a triple is missing",
    // The nodes.
    SymbolCount: "it is for another number of symbols",
    Unsorted: "a set is out of order",
    OwnReach: "an exit does not reach itself",
    UnlistedReach: "a symbol reaches an exit that is not listed",
    NodeMissing: "a node is missing",
    DeadFinishes: "a node that is said to be dead can finish",
    NoSet: "a live node has no set",
    NoReturn: "an exit has no return",
    // Cosets.
    SharedExit: "the shared lattice has an exit",
    CosetTooSmall: "a coset lacks something that a rule derives",
    HullMeets: "the hull does not prove the claim",
    NoDisequation: "an atom is no disequation",
    NegativeMultiplier: "a multiplier is negative",
    Indivisible: "a divisor does not divide",
    OpenBranch: "a branch of the refutation stays open",
    // Points.
    BadSum: "a sum of atoms does not follow",
    PointMissing: "a node lacks a point that a rule derives",
    NegativeExit: "an exit occurs a negative number of times",
    NotIdle: "a symbol that is said to be idle is not",
    NoLimit: "an atom sets no limit",
    NotHeavy: "a symbol that is said to be heavy is not",
    ExtremesMeet: "the extreme words do not prove the claim",
    NegativeFactor: "a factor can be negative",
    OtherPolynomial: "the spans are for another polynomial",
    NoDegree: "the degree is 0",
    NoPoint: "a live node has no point",
    SpansMeet: "the spans do not prove the claim",
    // Bounds.
    BadDivisor: "a divisor is not positive",
    BadLemma: "a lemma does not follow",
    LemmaMissing: "a lemma is missing",
    UnlistedExit: "a node has an exit that is not listed",
    ExitTwice: "an exit is listed twice",
    BoundBroken: "a rule breaks a bound",
    BoundsMeet: "the bounds do not prove the claim",
    // Tables.
    RowMissing: "a table lacks a row that a rule needs",
    ValueMissing: "a row lacks a value that a rule derives",
    TablesMeet: "the tables do not prove the claim",
    // One language in another.
    FalseStep: "a step does not follow",
    Circular: "a lemma is used on what is not known to be less",
    // Derivations and counterexamples.
    NoDerivation: "it has no derivation",
    NoRule: "a step has no rule",
    PopsEmptyStack: "an exit pops the empty stack",
    EmptyAfterPush: "a rule for the empty stack follows a push",
    ReturnMisfit: "a return does not fit its exit",
    ReturnsDiffer: "the returns do not match the exits",
    OpenCycle: "a cycle does not close",
    CycleMisfit: "a cycle cannot be repeated",
    Unfinished: "a derivation does not finish",
    NoSolution: "the values do not solve the equations",
    NotViolated: "a counterexample does not break the claim",
    // Word equations.
    FalseRule: "a rule does not apply to its system",
    BranchMissing: "a branch is missing",
    OtherSystem: "a branch leads to another system than its node has",
    NoProgress: "a node does not shorten its solutions",
    PathLeft: "a path may be a solution",
    NoCommonRoot: "the words need not be powers of one word",
    FamilyMissing: "the families may lack a solution",
}

impl From<Fault> for Rejection {
    fn from(fault: Fault) -> Self {
        Self::Invalid(Refusal { fault, case: None, sites: [None; 2], rule: None })
    }
}

impl From<Exhausted> for Rejection {
    fn from(reason: Exhausted) -> Self {
        Self::Exhausted(reason)
    }
}

/// Adds its place to a refusal, on the way out.
pub trait Locate: Sized {
    /// Lets `add` change the refusal, if this is one.
    fn locate(self, add: impl FnOnce(&mut Refusal)) -> Self;

    /// It concerns `site`, or a part of that.
    fn at(self, site: Site) -> Self {
        self.locate(|refusal| refusal.sites[usize::from(refusal.sites[0].is_some())] = Some(site))
    }

    /// It concerns a production that comes from this rule, if from any.
    fn by_rule(self, rule: Option<u32>) -> Self {
        self.locate(|refusal| refusal.rule = rule)
    }

    /// It concerns this case.
    fn in_case(self, case: usize) -> Self {
        self.locate(|refusal| refusal.case = Some(case as u32))
    }
}

impl<T> Locate for Result<T, Rejection> {
    #[inline]
    fn locate(mut self, add: impl FnOnce(&mut Refusal)) -> Self {
        if let Err(Rejection::Invalid(refusal)) = &mut self {
            add(refusal);
        }
        self
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (noun, number) = match *self {
            Self::Key(key) => return write!(f, "`{key}`"),
            Self::Helper(number) => ("helper", number),
            Self::Symbol(number) => ("symbol", number),
            Self::Triple(number) => ("triple", number),
            Self::ExitSet(number) => ("exit set", number),
            Self::LiveNode(number) => ("live node", number),
            Self::DeadNode(number) => ("dead node", number),
            Self::Fact(number) => ("fact", number),
            Self::Atom(number) => ("atom", number),
            Self::Inference(number) => ("inference", number),
            Self::Lemma(number) => ("lemma", number),
            Self::Bound(number) => ("bound", number),
            Self::Form(number) => ("form", number),
            Self::Word(number) => ("word", number),
            Self::Node(number) => ("node", number),
            Self::Step(number) => ("step", number),
            Self::Edge(number) => ("edge", number),
            Self::Family(number) => ("family", number),
        };
        write!(f, "{noun} {number}")
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut place = Vec::from_iter(self.case.map(|case| format!("case {case}")));
        place.extend(self.sites.iter().rev().flatten().map(Site::to_string));
        place.extend(self.rule.map(|rule| format!("rule {rule}")));
        write!(f, "{}, at {}", self.fault.message(), place.join(", "))
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(refusal) => refusal.fmt(f),
            Self::Exhausted(reason) => reason.fmt(f),
        }
    }
}

impl std::error::Error for Rejection {}

/// The result of a test.
pub type Tested<T = ()> = Result<T, Rejection>;

/// Refuses unless the condition holds.
pub fn require(condition: bool, fault: Fault) -> Tested {
    if condition { Ok(()) } else { Err(fault.into()) }
}

/// The item that a certificate refers to by its number.
pub fn item<T>(items: &[T], number: usize) -> Tested<&T> {
    Ok(items.get(number).ok_or(Fault::Dangling)?)
}
