//! The efforts that can be tuned. None bears on whether a result is right, only on how soon it comes
//! and on how much is decided. Each says what it trades.

/// The steps that a task gets in its first round. More spares a few restarts, and makes an easy
/// claim wait longer behind hard ones.
pub const FIRST_ROUND: u64 = 150_000;
/// A run lends its thread once it has had so many times the allowance of the task that waits. More
/// wastes fewer steps on restarts, and makes that task wait longer.
pub const PATIENCE: u64 = 8;

/// Splitting a claim, and finding a counterexample.
pub mod cases {
    /// For finding a counterexample in a graph that is still open. If there is none, they are lost.
    pub const EARLY_STEPS: u64 = 4_000_000;
    /// For trying a claim on the shortest solutions, which every proof about words then waits for.
    pub const LISTING_STEPS: u64 = 200_000;
    /// The most solutions that are tried so.
    pub const LISTED_SOLUTIONS: usize = 100;
    /// A split of so few steps is finished even if the time is up, since the hull may settle its
    /// cases.
    pub const SMALL_SPLIT: u64 = 10_000;
    /// For each system in the first turn, and for the graph that may show words to commute. With
    /// more, a hard case delays the counterexample of an easy one for longer.
    pub const FIRST_TURN: u64 = 3_000_000;
    /// For showing that without a graph. More proves it for higher powers, and delays the other
    /// cases.
    pub const SPLITTING: u64 = 50_000_000;
    /// For finding a shorter one. Every violation waits for this.
    pub const SHORTENING_STEPS: u64 = 1_000_000;
    /// Shorter ones are looked for below this length. Beyond it, one reads like another.
    pub const SHORT: usize = 64;
}

/// Guessing inequalities.
pub mod inequalities {
    /// With more counts, there are too many pairs to try, and to read.
    pub const MOST_COUNTS: usize = 12;
    /// For one pair. With more, a few more are proved, and the list comes later.
    pub const STEPS_PER_PAIR: u64 = 6_000_000;
    /// How often a gap is lowered to that of a counterexample, before it is taken to have no end.
    pub const GUESSES: usize = 4;
    /// With more letters, their bounds on factors are not looked for.
    pub const MOST_IN_FACTORS: usize = 6;
    /// In a factor, one count is compared with up to so many times another.
    pub const STEEPEST: usize = 4;
    /// For all bounds on factors together. With more, the other inequalities come later too.
    pub const FACTOR_STEPS: u64 = 20_000_000;
    /// The deepest stacks that are followed for one of them.
    pub const FACTOR_DEPTH: usize = 32;
}

/// Deciding the points of a plot.
pub mod points {
    /// What a first try at a point may cost. Cheap points go first, so that a hard one does not
    /// take their time.
    pub const QUICK_STEPS: u64 = 100_000;
    /// What a row, a column, or a second try at a point may cost.
    pub const PATIENT_STEPS: u64 = 3_000_000;
    /// What all points together may cost. More leaves fewer undecided, and takes longer.
    pub const STEPS: u64 = 150_000_000;
}

/// The slice closure of a subject.
pub mod closure {
    /// For listing the natural points of the hull. With fewer steps, the saturation runs more
    /// often.
    pub const NATURAL_POINTS_STEPS: u64 = 3_000_000;
    /// For collecting short words. More of them spare the saturation more often, but delay every
    /// closure.
    pub const SAMPLE_STEPS: u64 = 250_000;
    /// The most words that are collected so.
    pub const SAMPLES: usize = 300;
    /// For the saturation's first turn. Each turn starts afresh with four times as many.
    pub const FIRST_TURN: u64 = 500_000;
    /// Zones multiply with each letter, so with more letters they get less of the time.
    pub const FEW_LETTERS: usize = 8;
}

/// Keeping a saturation for the next version of its file.
pub mod summary {
    /// A saturation of more steps is kept for the next version of its file. Reuse can pick other
    /// examples of the same length, so a quick one is better done afresh.
    pub const WORTH_KEEPING: u64 = 3_000_000;
    /// Once the grammar has no more rules than this, what was kept is dropped for the same reason.
    pub const LARGE_GRAMMAR: usize = 50;
}

/// Subjects that are reached by way of others.
pub mod indirect {
    /// For a first try in the finite model, which may never end. With more, a counterexample waits
    /// longer.
    pub const MODEL_STEPS: u64 = 20_000_000;
    /// For a first look at the lower bound, before the upper one. With more, a true claim waits
    /// longer.
    pub const GLANCE_STEPS: u64 = 300_000;
    /// For the short solutions that the first guess is made of. More of them spare a few verdicts,
    /// and delay every hull.
    pub const LISTING_STEPS: u64 = 300_000;
    /// The most solutions in that guess.
    pub const LISTED: usize = 200;
    /// The part of the time that a guess may take. The rest is for its relations, one by one.
    pub const GUESSING_PERCENT: u32 = 60;
}

/// The methods that need few constants.
pub mod methods {
    /// An allowance grows by this for each node, so that one pass over a large system fits in.
    pub const STEPS_PER_NODE: u64 = 2_000;
    /// Pairs are only formed among so many atoms, since each sum costs a run of a method.
    pub const PAIRED: usize = 6;
    /// Likewise for the steps.
    pub const STEPS: u64 = 10_000_000;
    /// For the generators. They reach far, but few come after the first.
    pub const GENERATOR_STEPS: u64 = 1_000_000;
    /// The most values of one form that are told apart. The product grows with their cube.
    pub const FEW_STATES: usize = 16;
}

/// Working out values stack by stack.
pub mod stacks {
    /// The most pushes above each other in the first round. Each further round has twice as many.
    pub const FIRST_DEPTH: usize = 4;
    /// A recursion goes one level deeper for so many of those, before a greater stack may stand for
    /// a lesser one. With fewer, a round loses less and costs more.
    pub const DEPTH_PER_PATIENCE: usize = 8;
    /// A new stack is compared with all earlier ones, until they are so many.
    pub const MANY_RIVALS: usize = 512;
    /// From then on it is compared with so many of the last.
    pub const RECENT_RIVALS: usize = 12;
    /// Up to this depth, further rounds look for the lowest stack that has a counterexample.
    pub const SHORTENED_DEPTH: usize = 256;
    /// For a first try at `WORD in L`, and for a first try with a product after that.
    pub const WORD_STEPS: u64 = 50_000_000;
    /// For the longest prefix of a word that is not derived. With more, it is named of longer words,
    /// and their verdict comes later.
    pub const PREFIX_STEPS: u64 = 5_000_000;
    /// The most steps of the derivation of such a word.
    pub const LONGEST_DERIVATION: usize = 2_000_000;
}

/// Proofs by algebra.
pub mod consequences {
    /// Sums up to this degree are tried, or up to twice that of the claim.
    pub const USUAL_DEGREE: usize = 4;
    /// But none above this, unless the claim has it.
    pub const HIGHEST_DEGREE: usize = 6;
    /// The unknowns of one linear program. With more, it takes more terms, and far longer.
    pub const MOST_PRODUCTS: usize = 500;
    /// Of those, so many squares come from completing the claim's.
    pub const MOST_SQUARES: usize = 8;
    /// The differences of so many terms are squared and bounded too.
    pub const MOST_PAIRED: usize = 4;
    /// The steps of one proof. A root near `n` takes about `4 log n`.
    pub const MOST_BRANCHES: usize = 400;
    /// Each one that is split doubles the work.
    pub const MOST_DISEQUATIONS: usize = 2;
    /// For one linear bound that may serve as a lemma.
    pub const BOUND_STEPS: u64 = 500_000;
    /// The deepest stacks that are followed for it.
    pub const BOUND_DEPTH: usize = 32;
    /// For what the other methods are asked about one branch.
    pub const PREMISE_STEPS: u64 = 3_000_000;
}

/// The search for a word that violates a claim.
pub mod word_search {
    /// Each search starts afresh. The first delays every proof that the hull does not give, and the
    /// last every "unknown".
    pub const BRIEF: u64 = 50_000;
    /// For the second search.
    pub const FURTHER: u64 = 1_000_000;
    /// For the last search.
    pub const AT_LENGTH: u64 = 40_000_000;
}

/// The search for such a solution.
pub mod solution_search {
    /// The first try delays every proof that needs the graph, and the second every "unknown".
    pub const BRIEF: u64 = 200_000;
    /// For the second try.
    pub const AT_LENGTH: u64 = 30_000_000;
    /// Further disequations are left aside, since each doubles the searches.
    pub const MOST_DISEQUATIONS: usize = 3;
}

/// Contexts, zones, polyhedra and witnesses.
pub mod grammar {
    /// The percentage of the budget for this search. With more, larger systems are finished; with
    /// less, more is left to find words in one that is not.
    pub const SEARCH_SHARE: u32 = 60;
    /// Needless pushes are set aside each time the nodes have doubled and grown by this many. With
    /// more, small grammars are walked less often, and more needless contexts are made.
    pub const NODES_BETWEEN_REVIEWS: usize = 1000;
    /// The percentage of the budget that may go into taking rules out first.
    pub const PEELING: u32 = 70;
    /// Of what is left then, the percentage for the zones of the other rules, before the next one
    /// goes.
    pub const AFTER_PEELING: u32 = 25;
    /// A list of more generators is thinned before it is added to another. That costs about as much
    /// as carrying this many.
    pub const MANY_GENERATORS: usize = 24;
    /// Once nothing grows, all nodes are computed anew this often, to win back what widening lost.
    pub const NARROWINGS: usize = 2;
    /// Unfolding takes longer only if the stacks are exponentially deep.
    pub const UNFOLDING_STEPS: u64 = 40_000_000;
}

/// The search that builds a solution graph.
pub mod graph {
    /// How many more occurrences of variables than the root has Nielsen's moves may make in the
    /// hybrid. With more, it compresses later, and may visit more systems first.
    pub const SLACK: usize = 8;
    /// What it may cost to try a compression that is only one option among others. With less, long
    /// runs go uncompressed; with more, each node takes longer.
    pub const TRIAL: u64 = 2_000_000;
    /// A new child costs twice as much for each symbol more. Of its parent's size, it costs 2 to
    /// this power. With more, children that shrink a lot are told apart, and those that grow a lot
    /// are not.
    pub const EVEN_PRICE_BITS: usize = 48;
    /// No child costs more than 2 to this power, which leaves room for sums in 128 bits.
    pub const HIGHEST_PRICE_BITS: usize = 110;
}

/// Proofs about equations that the kernel can check, and solutions in closed form.
pub mod covering {
    /// The steps of the first round. With more, fewer open graphs are checked in vain, and
    /// certificates are larger.
    pub const FIRST_ROUND: u64 = 40_000;
    /// What a certificate may cost in any case, once the result is known. With more, more proofs are
    /// checked, and one that cannot be is shown later.
    pub const LEAST_STEPS: u64 = 12_000_000;
    /// The same for a quadratic system, whose graph is sure to close.
    pub const QUADRATIC_STEPS: u64 = 100_000_000;
    /// For the families of a graph that carries the constraints. With more, they narrow the families
    /// more often, and where they cannot, the others come later.
    pub const NARROWING_STEPS: u64 = 20_000_000;
    /// With more families than these, they are not shown if the equations alone have fewer.
    pub const FEW_FAMILIES: usize = 6;
    /// The most families of a vertex on a cycle. With more, more closed forms are found, and it takes
    /// longer to give up.
    pub const MOST_FAMILIES: usize = 12;
    /// For some cycles that lead into each other, likewise.
    pub const CYCLE_STEPS: u64 = 60_000_000;
    /// The most passes over the edges of some cycles, likewise.
    pub const MOST_PASSES: usize = 10;
    /// For matching one family with another, likewise.
    pub const MATCHING_STEPS: u64 = 200_000;
}

/// The turns that bound the hull of the solutions.
pub mod solution_hull {
    /// The steps of the first round. With more, fewer open graphs are saturated in vain, and the
    /// first partial result comes later.
    pub const FIRST_ROUND: u64 = 300_000;
    /// In longer rounds, Nielsen's moves get a quarter of the steps unless they are sure to close.
    /// With more, they close more often, and the hybrid waits longer.
    pub const LONGEST_EVEN_ROUND: u64 = 8 * FIRST_ROUND;
    /// The percentage of the budget for the search. With less, more is left to read off an open
    /// graph.
    pub const SEARCH_SHARE: u32 = 75;
    /// For reading the solutions of a saturation that was cut short. With more, a larger system
    /// keeps them all, and a timeout is overrun by longer.
    pub const LAST_READING: u64 = 10_000_000;
    /// For joining what the last round has found, after the budget has run out. With more, larger
    /// systems keep that round, and a timeout is overrun by longer.
    pub const LAST_JOIN: u64 = 10_000_000;
    /// A system with more variables is always taken apart. One with fewer keeps its graph, which
    /// has the smallest solutions and serves other questions, unless it has several leaves with
    /// equations.
    pub const FEW_VARIABLES: usize = 12;
}

/// The turns that decide whether there is a solution.
pub mod satisfiability {
    /// The steps of the first round. With more, the search for a solution is interrupted less
    /// often, and a quick refutation by the graph waits longer.
    pub const FIRST_ROUND: u64 = 1_000_000;
    /// How many times as many steps the search in strides gets, where there are no constraints that
    /// it would have to ignore. Otherwise it gets that many times fewer.
    pub const STRIDES_SHARE: u64 = 4;
    /// How often a polyhedron is split. With more, fewer are left undecided, and those take longer.
    pub const BRANCHES: usize = 200;
}

/// The search for one solution.
pub mod best_first {
    /// How often a polyhedron is split in the search for the lengths of a solved system. With more,
    /// fewer are left undecided, and each of those takes longer.
    pub const BRANCHES: usize = 200;
    /// The same for pruning an unsolved system. With more, fewer systems are kept, and each costs
    /// more.
    pub const PRUNING_BRANCHES: usize = 4;
    /// How many ends are compared before one is taken. With more, a system has fewer children, and
    /// finding them takes longer.
    pub const ENDS: usize = 6;
    /// How many steps of depth one symbol weighs. With more, the search is greedier, and stays
    /// longer among short systems that lead nowhere.
    pub const SYMBOL_WEIGHT: usize = 4;
}

/// The search in strides.
pub mod strides {
    /// The pieces that the first window keeps of a side.
    pub const FIRST_WINDOW: usize = 3;
    /// How many times as many pieces as the first system another may have. Beyond that it is
    /// dropped, and running out proves nothing.
    pub const GROWTH: usize = 30;
    /// How many moves one piece weighs. With more, the search is greedier, and stays longer among
    /// short systems that lead nowhere.
    pub const PIECE_WEIGHT: usize = 4;
    /// How many times fewer steps each search through a window gets than the whole one.
    pub const WINDOW_SHARE: u64 = 8;
    /// How many letters are compared to see that a variable cannot stop where a move says. With
    /// more, fewer children are made only to be dropped.
    pub const LOOKAHEAD: usize = 6;
}

/// Slices of linear sets.
pub mod slices {
    /// From how many bases a point is approached. One is enough to be right. With more, fewer
    /// redundant points are kept, and each test takes longer.
    pub const WALKS: usize = 4;
    /// The steps for `Slice::learn_small_rules`. With more, it sees further, and each call is
    /// slower.
    pub const QUICK_SWEEP: u64 = 200_000;
    /// The steps for giving the bases their periods in `Slice::known_part`. With more, a large
    /// partial closure shows more, and a timeout is overrun by longer.
    pub const AT_BASES: u64 = 5_000_000;
    /// How many of the smallest members are tried as guards. With more, the completion has less
    /// left to find, and each member takes longer.
    pub const GUARDS: usize = 200;
    /// How many sizes the sweep goes on for besides. With more, it misses fewer rules of a slice
    /// whose first ones are tiny, and visits more members in vain.
    pub const EXTRA_SIZES: usize = 12;
    /// The allowance for one shortcut. With more, fewer pairs of regions need a Hilbert basis, and
    /// more is lost where a shortcut fails.
    pub const SHORTCUT: u64 = 3_000_000;
    /// What clipping may cost for each member that it serves. It is about what the other way costs,
    /// so that at most half the work is lost.
    pub const PER_MEMBER: u64 = 100_000;
    /// The steps of the first turn of each method. With more, they take fewer turns, and the one
    /// that would be quick waits longer.
    pub const FIRST_TURN: u64 = 50_000;
    /// How often a polyhedron is split. With more, fewer are left to the Hilbert basis, and those
    /// take longer.
    pub const BRANCHES: usize = 200;
}

/// Monoids and integer programs.
pub mod sets {
    /// What the search over packed points may cost, since it counts up to the entries. With more,
    /// it settles larger points, and wastes more on those that division would settle at once.
    pub const SHORTCUT: u64 = 300_000;
    /// Before trying more multiples of a period than this, ask whether even negative ones would do.
    /// With less, more lattices are built; with more, more hopeless loops are run.
    pub const SHORT_LOOP: u32 = 16;
    /// Branch and cut is tried first, since its points are small and it mostly ends at once.
    pub const BRANCHES: usize = 60;
    /// How many periods deep one set is followed into the others before it is taken to be needed.
    /// With more, fewer redundant sets are shown, and the search may take exponentially longer.
    pub const COVER_DEPTH: usize = 6;
}

/// The turns of the two searches for a model.
pub mod smt_search {
    /// What the first turn of the search that suits the script may cost. More restarts fewer
    /// systems of equations, and less gets to the other search sooner.
    pub const FIRST_STEPS: u64 = 4_000_000;
    /// The factor by which the turns grow. More repeats less work, and less shares it more evenly.
    pub const GROWTH: u64 = 4;
    /// How many times shorter the turns of the other searches are.
    pub const HANDICAP: u64 = 4;
    /// How many times longer the first turn is for a script that only has memberships. With more,
    /// longer words are found without a deterministic automaton, and one is built later.
    pub const HEAD_START: u64 = 8;
    /// The percentage of what is left for a script that has come down to one system of equations.
    pub const SINGLE_SHARE: u32 = 90;
    /// The first limit on the lengths of variables. It doubles each time that no model is within
    /// it.
    pub const FIRST_LIMIT: usize = 4;
    /// How many times less than a turn one of several cases may cost. With more, a turn gets past
    /// more hard ones, and each is started more often.
    pub const CASES_IN_A_TURN: u64 = 4;
    /// What it may cost to see that a refuted case needs no literal, beyond twice what the case
    /// did. With more, clauses are shorter, and take longer to find.
    pub const SHRINKING_STEPS: u64 = 30_000;
    /// How many instances of one law a candidate calls for, beyond as many as it has already. With
    /// more, fewer candidates are needed, and each later one costs more.
    pub const INSTANCES_AT_ONCE: usize = 2;
    /// After so many instances, a law is stated for numbers instead of terms. Within a limit on the
    /// lengths there are finitely many of those.
    pub const SYMBOLIC_INSTANCES: usize = 40;
    /// For how many lengths a `str.to_int` is written out before it is compared with the others.
    /// With fewer, more scripts pay for equations that they do not need.
    pub const SHORT_NUMERALS: usize = 4;
    /// How far one of two replacements of a word may get ahead of the other while their results
    /// are compared. With more, more such equations are decided, by larger automata.
    pub const LONGEST_LEAD: usize = 12;
    /// How many places of a pattern are looked at to explain why it occurs where it must not.
    pub const PLACEMENTS: usize = 20;
}

/// The SAT solver with the simplex.
pub mod smt_logic {
    /// How often one search branches on a fraction before it asks the complete method. With more,
    /// that is needed less often, and a polyhedron on which branching never ends takes longer.
    pub const BRANCHES: usize = 10;
    /// What the complete method may cost at first. It grows each time that this is too little.
    pub const FIRST_EXACT_STEPS: u64 = 200_000;
    /// After so many pivots in one check, the bounds on differences are tried by themselves. With
    /// more, that is done in vain less often, and a chain fills more rows first.
    pub const PIVOTS_BEFORE_DIFFERENCES: usize = 64;
    /// After so many pivots in one check, Bland's rule takes over, which cannot cycle.
    pub const FREE_PIVOTS: usize = 200;
    /// With more, chains that zigzag are settled too, and more time is lost on other graphs.
    pub const PASSES: usize = 8;
}

/// Bringing a scheme down to order 2.
pub mod specialisation {
    /// What one attempt at an exact result may spend, besides `STEPS_PER_TERM` for each term. More
    /// makes larger schemes exact, and delays the verdicts on one whose shapes keep growing.
    pub const EXACT_STEPS: u64 = 600_000;
    /// Enough to copy each rule once, so that a scheme of order 2 without data is always exact.
    pub const STEPS_PER_TERM: u64 = 32;
    /// The most that the terms add to any attempt but the first. More delays the bounds of a huge
    /// scheme.
    pub const MOST_FOR_TERMS: u64 = 1_000_000;
    /// What shapes may spend before tables are tried, which take long to fail on a scheme that does
    /// not need them.
    pub const FEW_STEPS: u64 = 10_000;
    /// What a bound may spend. More finds longer counterexamples, in a larger grammar.
    pub const BOUND_STEPS: u64 = 40_000;
    /// The upper bound keeps closures to this depth if it can, and otherwise to a lesser one.
    pub const WIDENING_DEPTH: usize = 2;
    /// How many steps a function gets to show that it only selects an argument. More sees through
    /// longer Boolean expressions, at that cost for every other function.
    pub const SELECTING_STEPS: usize = 64;
}

/// Turning a scheme of order 2 into a grammar.
pub mod translation {
    /// What one translation may spend, besides `STEPS_PER_TERM` for each term. More takes on larger
    /// automata, and delays the bounds of a scheme that is too large.
    pub const STEPS: u64 = 5_000_000;
    /// Enough for a few states.
    pub const STEPS_PER_TERM: u64 = 200;
    /// Even the largest scheme gets no more.
    pub const MOST_STEPS: u64 = 30_000_000;
}

/// Random walks in the tree of a scheme.
pub mod walks {
    /// What all walks may spend. More finds longer paths, and delays each verdict.
    pub const STEPS: u64 = 100_000;
    /// The same for a rejected path.
    pub const REJECTING_STEPS: u64 = 2_000_000;
    /// Every second walk has this many steps, every fourth twice as many, and so on.
    pub const SHORTEST_WALK: u64 = 256;
}

/// The search for a part of that tree which an automaton rejects.
pub mod rejected_part {
    /// What the search may spend. More finds larger parts, and delays each `unknown`.
    pub const STEPS: u64 = 3_000_000;
    /// With a choice of rules, every second try has this many steps, every fourth twice as many,
    /// and so on.
    pub const SHORTEST_TRY: u64 = 256;
}

/// The search for suspects and repairs.
pub mod repair {
    /// What the search may spend on one assertion, besides `STEPS_PER_RULE` for each rule. More
    /// mends larger grammars, and delays `check` where nothing does.
    pub const STEPS: u64 = 80_000_000;
    /// Enough for a few proofs about a large context-free grammar.
    pub const STEPS_PER_RULE: u64 = 10_000;
    /// A comparison gets so many times fewer, since a wrong grammar is seldom one edit from its model.
    pub const SHARE_OF_A_COMPARISON: u64 = 8;
    /// What it may go on for once it has a repair. More finds further, less likely suspects.
    pub const AFTER_A_REPAIR: u64 = 6_000_000;
    /// For each proof about an edited grammar at first. With more, an edit whose proof is hard
    /// delays the others for longer.
    pub const FIRST_TRIAL: u64 = 2_000_000;
    /// What each rule adds to that.
    pub const TRIAL_STEPS_PER_RULE: u64 = 500;
    /// The factor by which that grows for the edits that are left.
    pub const TRIAL_GROWTH: u64 = 8;
    /// How many random derivations are begun. More finds some in grammars whose stacks must fit.
    pub const SAMPLE_TRIES: usize = 100;
    /// How many of them are kept. More spares calls of the prover, and slows each replay.
    pub const SAMPLES: usize = 40;
    /// The most rules and letters of a derivation that is replayed.
    pub const LONGEST_SAMPLE: usize = 600;
    /// With more terminals, nonterminals or indices than this, not every one is tried as a new symbol.
    pub const MOST_SYMBOLS: usize = 32;
    /// The most suspects that one edit each would clear.
    pub const MOST_SUSPECTS: usize = 5;
    /// The most repairs of one suspect.
    pub const MOST_REPAIRS: usize = 3;
    /// A repair whose price is further above the best one of its rule is not offered.
    pub const PRICE_MARGIN: u32 = 5;
    /// How many letters a repair by the balance may change in one rule.
    pub const MOST_EDITS_OF_A_RULE: usize = 3;
    /// How many further choices of base rules are tried. More finds the fewest faults more often.
    pub const BASES: usize = 24;
    /// What they may cost together.
    pub const OTHER_BASES_STEPS: u64 = 10_000_000;
    /// After so many other assertions that stay undecided, the rest are not tried, and a repair
    /// waits until they are known not to hold.
    pub const MOST_UNDECIDED: usize = 4;
}

/// Comparing two languages.
pub mod comparison {
    /// What each method gets in the first round. With more, a hard method delays an easy one for longer.
    pub const FIRST_TURN: u64 = 300_000;
    /// What each rule of the two grammars adds to that.
    pub const TURN_PER_RULE: u64 = 1_000;
    /// The factor by which that grows from round to round.
    pub const GROWTH: u64 = 4;
    /// After so many rounds it stays unknown. More decides a few more, and says "unknown" later.
    pub const ROUNDS: usize = 6;
    /// Once there is a difference, so many rounds in all look for one of the other kind.
    pub const ROUNDS_FOR_THE_OTHER_KIND: usize = 2;
    /// The longest words that are all compared.
    pub const LONGEST_LISTED: usize = 200;
    /// So many lengths are compared before any proof is tried.
    pub const LISTED_FIRST: usize = 9;
    /// The most that one round spends on that.
    pub const MOST_LISTING_STEPS: u64 = 60_000_000;
    /// With more nodes in the sets of words, no further length is begun. One takes about 200 bytes.
    pub const MOST_NODES: usize = 500_000;
    /// What a grammar for a set may cost. With less, a stored proof about one could fail.
    pub const TRANSLATION_STEPS: u64 = 20_000_000;
    /// So many words of an indexed grammar are listed at first.
    pub const FIRST_LIST: usize = 20;
    /// What it may cost to decide whether one set has one word.
    pub const CONFIRMING_STEPS: u64 = 400_000_000;
    /// So many relations of one hull are tried on the other language.
    pub const MOST_RELATIONS: usize = 200;
    /// So many stages of the search for lemmas come before the methods without a certificate.
    pub const EARLY_STAGES: usize = 3;
    /// The most letters of a difference.
    pub const LONGEST_WITNESS: usize = 100_000;
    /// The most rules of a derivation that the parser gives.
    pub const LONGEST_DERIVATION: usize = 4_000_000;
    /// What a checked proof that a grammar lacks a word may cost, once the parser has said so.
    pub const ABSENCE_STEPS: u64 = 3_000_000;
    /// So many rules of a child are each tried in each place of a parent.
    pub const CHILDREN_OF_A_PLACE: usize = 40;
    /// For each rule, so many samples are drawn at least. More finds rarer differences, and says "unknown" later.
    pub const SAMPLES_OF_A_RULE: usize = 200;
    /// How many random rules stand around a sample. Its square may stand below.
    pub const RANDOM_DEPTH: usize = 4;
    /// The longest words that lemmas are guessed from. More drops false guesses sooner, at a cost to each.
    pub const GUESSING_LENGTH: usize = 14;
    /// So many lengths are looked at, however many words they have.
    pub const SHORTEST_GUESSING: usize = 3;
    /// The most nonterminals that one case of a lemma unfolds.
    pub const DEEPEST_UNFOLDING: usize = 24;
    /// A longer form is only folded by a rule that is just like it.
    pub const LONGEST_FORM: usize = 60;
    /// With more edges in the chart of a form, no further guess is tried on it.
    pub const MOST_EDGES: usize = 1_500;
    /// A form is folded into the nonterminals that so many of those nearest to its goal call.
    pub const NEAREST_NONTERMINALS: usize = 40;
    /// A language that needs more states is not taken to be regular.
    pub const MOST_LEARNED_STATES: usize = 200;
    /// How often guessed automata are cut down to what their rules make.
    pub const NARROWINGS: usize = 4;
    /// The most blocks of a bounded language, before the spare ones are dropped.
    pub const MOST_BLOCKS: usize = 400;
    /// A grammar with more nonterminals is not tested for being bounded.
    pub const MOST_BOUNDED_SYMBOLS: usize = 300;
    /// The most rules by which one indexed grammar imitates one rule of another.
    pub const IMITATING_STEPS: usize = 4;
    /// The most maps between the indices of two grammars that are tried.
    pub const MOST_INDEX_MAPS: usize = 2_000;
}
