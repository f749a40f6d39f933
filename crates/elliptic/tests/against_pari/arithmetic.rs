use elliptic::arith::primes::{is_prime, primes_in};
use elliptic::{Curve, MinimalModel, OddDegree, Sign, Weierstrass};
use rand::Rng;
use std::collections::BTreeSet;
use testkit::*;

fn mixed(seed: u64, count: usize) -> Vec<Weierstrass> {
    let draw = |random: &mut Seeded| {
        let equation = any_equation(random);
        disguised(random, &equation)
    };
    equations(seed, draw).take(cases(count)).collect()
}

fn minimal(equation: &Weierstrass) -> MinimalModel {
    MinimalModel::new(equation).unwrap()
}

#[test]
fn minimal_models_and_local_data() {
    let oracle =
        "a -> my(E = ellminimalmodel(ellinit(a)), g = ellglobalred(E)); [E[1..5], g[1], [r[4] | r <- g[5]]]";
    agrees_with_gp(&mixed(10, 4000), oracle, |equation| {
        let curve = Curve::new(equation).unwrap();
        let tamagawa: Vec<u32> = curve.bad_primes().iter().map(|bad| bad.tamagawa_number).collect();
        assert_eq!(curve.is_semistable(), curve.semistable().is_ok());
        format!("[{},{},{tamagawa:?}]", curve.equation(), curve.conductor())
    });
}

#[test]
fn additive_reduction_at_a_prime_past_a_word() {
    let p = elliptic::Int::from((1i128 << 64) + 13);
    let twists: Vec<Weierstrass> = (1..30i64)
        .map(|k| Weierstrass::new([0.into(), 0.into(), 0.into(), p.pow(2) * (k - 15), p.pow(3) * k]))
        .collect();
    agrees_with_gp(&twists, "a -> ellglobalred(ellinit(a))[3]", |e| {
        Curve::new(e).unwrap().tamagawa_product().to_string()
    });
}

#[test]
fn torsion_groups() {
    let mut inputs = mixed(11, 1500);
    inputs.extend([[1, 0, 0, -1070, 7812], [1, 0, 1, -19, 26], [1, -1, 1, -122, 1721]].map(Weierstrass::new));
    agrees_with_gp(&inputs, "a -> Vecrev(elltors(ellinit(a))[2])", |e| {
        format!("{:?}", minimal(e).torsion().structure())
    });
    let groups: BTreeSet<Vec<u32>> = inputs.iter().map(|e| minimal(e).torsion().structure()).collect();
    assert_eq!(groups.len(), 15, "every group of Mazur's list occurs: {groups:?}");
}

#[test]
fn isogenies() {
    let mut inputs = mixed(12, 400);
    inputs.extend(
        [
            [0, 0, 1, 0, 0],
            [0, 0, 0, -1, 0],
            [0, -1, 1, -7, 10],
            [1, 1, 1, -8, 6],
            [0, -1, 1, -7820, -263_580],
        ]
        .map(Weierstrass::new),
    );
    let oracle = "a -> my(M = ellisomat(ellinit(a), 0, 1)[2]); concat([#[d | d <- M[1,], d == l] > 0 | l <- [3, 5, 7]], #M == 1)";
    agrees_with_gp(&inputs, oracle, |equation| {
        let model = minimal(equation);
        let [three, five, seven] = [OddDegree::Three, OddDegree::Five, OddDegree::Seven].map(|degree| {
            assert_eq!(
                model.rule_out_isogeny(degree).unwrap().is_none(),
                model.has_isogeny(degree),
                "{equation}"
            );
            model.has_isogeny(degree)
        });
        format!("{:?}", [three, five, seven, model.is_alone_in_class()].map(u8::from))
    });
}

#[test]
fn traces_at_primes_of_every_size() {
    let mut random = seeded(13);
    let mut inputs = mixed(13, 150);
    inputs.extend(
        [[0, 0, 1, 0, 0], [0, 0, 0, -1, 0], [0, 0, 0, 0, 1], [1, -1, 0, -2, -1], [0, -1, 1, -7, 10]]
            .map(Weierstrass::new),
    );
    let mut primes = primes_in(0..300);
    primes.extend(primes_in(3900..6000));
    primes.extend(
        (13..46).map(|bits| (random.random_range(1u64 << bits..2 << bits)..).find(|n| is_prime(*n)).unwrap()),
    );
    agrees_with_gp(
        &inputs,
        &format!("a -> my(E = ellminimalmodel(ellinit(a))); [ellap(E, p) | p <- {primes:?}]"),
        |equation| {
            let model = minimal(equation);
            format!("{:?}", primes.iter().map(|p| model.ap(*p as i64).unwrap()).collect::<Vec<_>>())
        },
    );
    let largest = i64::MAX - 24;
    agrees_with_gp(&inputs[..3], &format!("a -> ellap(ellinit(a), {largest})"), |e| {
        minimal(e).ap(largest).unwrap().to_string()
    });
}

#[test]
fn frobenius_matches_counting_points() {
    for equation in mixed(14, 12).iter().chain(&[Weierstrass::new([0, 0, 0, -1, 0])]) {
        let model = minimal(equation);
        let frobenius = model.frobenius();
        for p in primes_in(5..200).into_iter().chain(primes_in(4000..4400)).filter(|p| frobenius.is_good(*p))
        {
            let [b2, b4, b6] = model.equation().b_invariants().map(|b| b.residue(p));
            let symbols =
                (0..p).map(|x| elliptic::arith::modular::jacobi(((4 * x + b2) * x + 2 * b4) * x + b6, p));
            let trace = -symbols.clone().sum::<i32>();
            assert_eq!(frobenius.trace(p), i64::from(trace), "{equation} at {p}");
            assert_eq!(frobenius.is_ordinary(p), trace != 0, "{equation} at {p}");
            assert_eq!(
                frobenius.points_of_order_two(p) as usize,
                symbols.filter(|s| *s == 0).count(),
                "{equation} at {p}"
            );
        }
    }
}

#[test]
fn periods_lie_in_their_balls() {
    let mut inputs = mixed(15, 1000);
    // Two roots agree to 60 digits, or the curve has extra symmetry.
    let huge = elliptic::Int::from(10).pow(40);
    for (a4, a6) in [(-3, 2), (-3, -2)].map(|(a, b)| (huge.pow(2) * a, huge.pow(3) * b)) {
        inputs.extend(
            [-1, 1].map(|shift| Weierstrass::new([0.into(), 0.into(), 0.into(), a4.clone(), &a6 + shift])),
        );
    }
    inputs
        .extend([[0, 0, 0, 1, 0], [0, 0, 0, -1, 0], [0, 0, 0, 0, 1], [0, 0, 0, 0, -1]].map(Weierstrass::new));
    let oracle = "a -> localprec(200); my(E = ellminimalmodel(ellinit(a)), w = E.omega); strprintf(\"%.30e,%.30e\", w[1], abs(imag(w[2])) * if(E.disc < 0, 2, 1))";
    for (equation, answer) in inputs.iter().zip(gp(oracle, &inputs)) {
        for (sign, expected) in [Sign::Plus, Sign::Minus].into_iter().zip(answer.split(',')) {
            let ball = minimal(equation).least_period(sign).unwrap();
            let exact = rug::Float::with_val(128, rug::Float::parse(expected).unwrap());
            assert!(
                (exact - ball.mid).abs() <= ball.radius && ball.radius < 2e-15 * ball.mid,
                "{equation}: {ball:?} {expected}"
            );
        }
    }
}

#[test]
fn twists_and_minimal_twists() {
    let inputs = mixed(16, 300);
    for d in [-1, 2, -6, 5, 12, -75, 1_000_000_007 * 998_244_353, i64::MIN] {
        let oracle = format!("a -> ellminimalmodel(ellinit(elltwist(ellinit(a), 4 * {d})))[1..5]");
        agrees_with_gp(&inputs, &oracle, |e| minimal(e).twisted_model(d).unwrap().equation().to_string());
    }
    let oracle = "a -> my(E = ellminimalmodel(ellinit(a))); ellglobalred(ellinit(elltwist(E, ellminimaltwist(E, 1))))[1]";
    agrees_with_gp(&inputs, oracle, |equation| {
        let curve = Curve::new(equation).unwrap();
        let (base, d) = curve.minimal_twist().unwrap();
        assert_eq!(base.twist(d.to_i64().unwrap()).unwrap().equation(), curve.equation());
        base.conductor().to_string()
    });
}
