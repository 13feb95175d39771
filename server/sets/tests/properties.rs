//! Each algorithm against its definition, on seeded random inputs.

use std::collections::BTreeSet;

use fastrand::Rng;
use parikh_core::{Budget, Int, Vector};
use parikh_sets::{Feasibility, Hull, LinearSet, Polyhedron, Slice, natural_solutions};

fn random(rng: &mut Rng, dimension: usize, low: i64, high: i64) -> Vector {
    Vector::dense((0..dimension).map(|_| rng.i64(low..=high)))
}

fn cube(dimension: usize, low: i64, high: i64) -> Vec<Vector> {
    (0..dimension).fold(vec![Vector::ZERO], |points, i| {
        let along = |point: &Vector| {
            (low..=high).map(|n| point.plus_times(&n.into(), &Vector::unit(i))).collect::<Vec<_>>()
        };
        points.iter().flat_map(along).collect()
    })
}

#[test]
fn integers_agree_with_wide_machine_arithmetic_around_overflow() {
    let edges = [i64::MIN, i64::MIN + 1, -(1 << 32), -7, -1, 0, 1, 6, 1 << 32, i64::MAX];
    for (a, b) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
        let (x, y, a, b) = (Int::from(a), Int::from(b), i128::from(a), i128::from(b));
        let int = |value: i128| value.to_string().parse::<Int>().unwrap();
        assert_eq!([&x + &y, &x - &y, &x * &y, -&x], [int(a + b), int(a - b), int(a * b), int(-a)]);
        assert_eq!((&x * &y).cmp(&x), (a * b).cmp(&a));
        let digits: Vec<bool> = (&x * &y).bits().collect();
        assert_eq!(digits.iter().rfold(0, |high, &bit| 2 * high + i128::from(bit)), (a * b).abs());
        if b > 0 {
            assert_eq!((&x * &x - Int::ONE).div_floor(&y), int((a * a - 1).div_euclid(b)));
            let (g, s, t) = x.bezout(&y);
            assert_eq!((&g, s * x.clone() + t * y.clone()), (&x.gcd(&y), g.clone()));
        }
    }
}

#[test]
fn a_hull_holds_its_combinations_and_ignores_the_order_of_its_points() {
    let (mut rng, budget) = (Rng::with_seed(1), Budget::unlimited());
    for _ in 0..500 {
        let mut points: Vec<_> = (0..rng.usize(1..6)).map(|_| random(&mut rng, 4, -9, 9)).collect();
        let hull = Hull::of(points.clone(), &budget).unwrap();
        let mix = points.iter().fold(points[0].clone(), |sum, p| {
            sum.plus_times(&rng.i32(-5..5).into(), &(p - &points[0]))
        });
        assert!(hull.coset().unwrap().contains(&mix, &budget).unwrap());
        rng.shuffle(&mut points);
        assert!(Hull::of(points, &budget).unwrap().same_as(&hull, &budget).unwrap());
    }
}

#[test]
fn relations_hold_exactly_on_the_coset() {
    let (mut rng, budget) = (Rng::with_seed(2), Budget::unlimited());
    let probes = cube(3, -4, 4);
    for _ in 0..300 {
        let hull =
            Hull::of((0..rng.usize(1..6)).map(|_| random(&mut rng, 3, 0, 4)), &budget).unwrap();
        let coset = hull.coset().unwrap();
        let relations = coset.relations(3, &budget).unwrap();
        for probe in &probes {
            assert_eq!(
                relations.iter().all(|r| r.holds_at(probe)),
                coset.contains(probe, &budget).unwrap(),
                "{coset:?}"
            );
        }
    }
}

#[test]
fn linear_systems_are_solved_over_the_integers_and_the_naturals() {
    let (mut rng, budget) = (Rng::with_seed(3), Budget::unlimited());
    let probes = cube(4, 0, 5);
    for _ in 0..200 {
        let system: Vec<_> = (0..rng.usize(1..3))
            .map(|_| (random(&mut rng, 4, -3, 3), rng.i32(-4..5).into()))
            .collect();
        let solves = |point: &Vector| system.iter().all(|(form, value)| form.dot(point) == *value);
        let hull = Hull::solving(&system, 4, &budget).unwrap();
        let natural = natural_solutions(&system, 4, &budget).unwrap();
        let sets: Vec<_> = natural
            .least
            .iter()
            .map(|base| LinearSet { base: base.clone(), periods: natural.basis.clone() })
            .collect();
        for probe in &probes {
            assert_eq!(
                hull.coset().is_some_and(|c| c.contains(probe, &budget).unwrap()),
                solves(probe)
            );
            assert_eq!(
                sets.iter().any(|set| set.contains(probe, &budget).unwrap()),
                solves(probe),
                "{system:?}"
            );
        }
        for list in [&natural.least, &natural.basis] {
            assert!(list.iter().all(|a| list.iter().filter(|b| b.is_below(a)).count() == 1));
        }
        let mut polyhedron = Polyhedron::new(4);
        system.iter().for_each(|(form, value)| polyhedron.equal(form, value));
        match polyhedron.integer_point(500, &budget).unwrap() {
            Feasibility::Point(point) => assert!(solves(&point) && point.positive_part() == point),
            Feasibility::Empty => assert!(natural.least.is_empty()),
            Feasibility::Undecided => panic!("{system:?} is undecided"),
        }
    }
}

/// The members of size at most `size`, which depend only on members of that size.
fn closure_by_definition(points: &[Vector], size: i64) -> BTreeSet<Vector> {
    let small = |point: &Vector| point.total() <= size.into();
    let mut closure: BTreeSet<Vector> = points.iter().filter(|p| small(p)).cloned().collect();
    loop {
        let mut next = closure.clone();
        for u in &closure {
            let above: Vec<_> = closure.iter().filter(|v| u.is_below(v)).collect();
            for (v, w) in above.iter().flat_map(|v| above.iter().map(move |w| (v, w))) {
                next.extend(Some(&(*v + *w) - u).filter(small));
            }
        }
        if next == closure {
            return closure;
        }
        closure = next;
    }
}

#[test]
fn slice_closures_of_finite_sets_match_the_definition_and_keep_the_hull() {
    let (mut rng, budget) = (Rng::with_seed(4), Budget::unlimited());
    for (dimension, high, size, rounds) in
        [(1, 12, 40, 30), (2, 4, 16, 120), (3, 2, 9, 120), (3, 4, 15, 30)]
    {
        let probes: Vec<_> =
            cube(dimension, 0, size).into_iter().filter(|p| p.total() <= size.into()).collect();
        for _ in 0..rounds {
            let points: Vec<_> =
                (0..rng.usize(2..5)).map(|_| random(&mut rng, dimension, 0, high)).collect();
            let sets = Slice::of(points.clone(), &budget)
                .unwrap()
                .linear_sets(dimension, &budget)
                .unwrap();
            let member = |p: &&Vector| sets.iter().any(|set| set.contains(p, &budget).unwrap());
            let found: BTreeSet<_> = probes.iter().filter(member).cloned().collect();
            assert_eq!(found, closure_by_definition(&points, size), "{points:?}");
            let corners = sets
                .iter()
                .flat_map(|s| s.periods.iter().map(|p| &s.base + p).chain([s.base.clone()]));
            let hull = Hull::of(points, &budget).unwrap();
            assert!(Hull::of(corners, &budget).unwrap().same_as(&hull, &budget).unwrap());
        }
    }
}

/// Small points in few dimensions are packed into machine words. Scaled or spread out, they take
/// the general way.
#[test]
fn slice_closures_commute_with_scaling_and_with_added_coordinates() {
    let (mut rng, budget) = (Rng::with_seed(5), Budget::unlimited());
    let probes = cube(2, 0, 14);
    let scaled = |point: &Vector| point.times(&5000.into());
    let spread = |point: &Vector| Vector::dense((0..10).map(|i| point.get(i % 2)));
    for _ in 0..40 {
        let points: Vec<_> = (0..rng.usize(2..5)).map(|_| random(&mut rng, 2, 0, 3)).collect();
        let members = |map: &dyn Fn(&Vector) -> Vector, dimension| {
            let sets = Slice::of(points.iter().map(map), &budget)
                .unwrap()
                .linear_sets(dimension, &budget)
                .unwrap();
            let is_member = |probe: &&Vector| {
                sets.iter().any(|set| set.contains(&map(probe), &budget).unwrap())
            };
            probes.iter().filter(is_member).collect::<Vec<_>>()
        };
        let plain = members(&Vector::clone, 2);
        assert_eq!(members(&scaled, 2), plain, "{points:?}");
        assert_eq!(members(&spread, 10), plain, "{points:?}");
    }
}

#[test]
fn huge_guards_are_reached_by_division() {
    let (n, budget) = (1i64 << 40, Budget::unlimited().with_steps(100_000_000));
    let points = [[0, 0], [1, 1], [n, 0]].map(Vector::dense);
    let sets = Slice::of(points, &budget).unwrap().linear_sets(2, &budget).unwrap();
    let set = |base: [i64; 2], periods: &[[i64; 2]]| LinearSet {
        base: Vector::dense(base),
        periods: periods.iter().copied().map(Vector::dense).collect(),
    };
    assert_eq!(sets, [set([0, 0], &[[1, 1], [n, 0]]), set([n, 0], &[[1, 1], [n, 0], [0, n]])]);
}

#[test]
fn sparse_elimination_gives_the_lattice_of_its_generators_and_of_the_chosen_ones() {
    let (mut rng, budget) = (Rng::with_seed(11), Budget::unlimited());
    let mut with_congruences = 0;
    for _ in 0..1000 {
        let dimension = rng.usize(1..14);
        let entry = |rng: &mut Rng| (rng.usize(..dimension), Int::from(rng.i64(-3..4)));
        let generators: Vec<Vector> = (0..rng.usize(..20))
            .map(|_| (0..rng.usize(..6)).map(|_| entry(&mut rng)).collect())
            .collect();
        let spanned = parikh_sets::Lattice::of_sparse(generators.clone(), &budget).unwrap();
        let chosen = spanned.chosen.iter().map(|&at| generators[at].clone()).collect();
        for points in [chosen, generators] {
            let hull = Hull::of([Vector::ZERO].into_iter().chain(points), &budget).unwrap();
            assert_eq!(hull.coset().unwrap().lattice, spanned.lattice);
        }
        let mut pivots = spanned.lattice.basis().iter().filter_map(Vector::leading);
        with_congruences += usize::from(pivots.any(|(_, pivot)| !pivot.is_one()));
    }
    assert!(with_congruences > 300);
}
