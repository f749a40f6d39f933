use bsd::{Accepted, Candidate, OptimalityClaim, Outcome, Verdict, algorithm1, algorithm2};
use elliptic::Weierstrass;
use rand::Rng;
use std::sync::Arc;
use testkit::*;

const OPTIMAL: OptimalityClaim = OptimalityClaim::Stated(true);

fn candidate(equation: &Weierstrass) -> Arc<Candidate> {
    Arc::new(Candidate::new(equation).unwrap())
}

fn semistable(seed: u64, count: usize) -> Vec<Weierstrass> {
    let curves = small_curves(seed, 3_000_000).filter(|curve| curve.is_semistable());
    curves.map(|curve| curve.equation().clone()).take(cases(count)).collect()
}

fn accepted(seed: u64, count: usize) -> Vec<Accepted> {
    let verdicts = small_curves(seed, 3_000_000)
        .map(|curve| algorithm1::decide(&candidate(curve.equation()), OPTIMAL).unwrap());
    verdicts.filter_map(Verdict::accepted).take(cases(count)).collect()
}

#[test]
fn algorithm1_matches_a_plain_version_in_pari() {
    let oracle = "a -> my(E = ellinit(a), g = ellglobalred(E), P = g[4][,1]~, roots = nfroots(, elldivpol(E, 2)), class = ellisomat(E, 0, 1), L, slope, r);
        if(#P < 2 || abs(ellap(E, 3)) > 2 || gcd(vecprod(class[2][1,]), 105) > 1 || #roots > 1, return(0));
        foreach(P, p, if(![q | q <- P, q != p && valuation(E.disc, q) % p], return(0)));
        L = bestappr(lfun(E, 1) / E.omega[1] / if(E.disc > 0, 2, 1), 1000);
        if(L == 0 || valuation(L, 2) != -#roots || valuation(L * elltors(E)[1]^2 / g[3], 2), return(0));
        if(#roots, slope = subst(elldivpol(E, 2)', x, roots[1]);
            if(issquare(slope) || issquare(-slope) || issquare(-E.disc) || #class[1] != 2, return(0)));
        foreach(class[1], F, r = ellrank(ellinit(F)); if(r[2] || r[3], return(0)));
        1 + #roots";
    let inputs = semistable(40, 1500);
    let verdict = |e: &Weierstrass| {
        algorithm1::decide(&candidate(e), OPTIMAL).unwrap().accepted().map_or(0, |a| 2 - a.branch() as u8)
    };
    agrees_with_gp(&inputs, oracle, |equation| verdict(equation).to_string());
    assert!([1, 2].iter().all(|branch| inputs.iter().filter(|e| verdict(e) == *branch).count() > 5));
}

#[test]
fn the_quick_verdict_is_that_of_the_full_explanation() {
    for curve in small_curves(41, 3_000_000).take(cases(3000)) {
        let findings = algorithm1::explain(&candidate(curve.equation()), OPTIMAL).unwrap();
        let verdict = algorithm1::decide(&candidate(curve.equation()), OPTIMAL).unwrap();
        assert_eq!(
            verdict.accepted().is_some(),
            !findings.iter().any(|finding| finding.blocks()),
            "{}",
            curve.equation()
        );
    }
}

#[test]
fn a_conductor_past_the_limit_is_unknown_not_accepted() {
    let large = equations(42, |random| plain_equation(random, 1_000_000_000)).map(|e| candidate(&e));
    let verdicts: Vec<Verdict> = large.take(40).map(|e| algorithm1::decide(&e, OPTIMAL).unwrap()).collect();
    assert!(verdicts.iter().all(|verdict| matches!(verdict, Verdict::Unknown | Verdict::Rejected)));
    assert!(verdicts.iter().any(|verdict| matches!(verdict, Verdict::Unknown)));
}

#[test]
fn the_sieve_matches_testing_each_d_and_no_negative_d_passes() {
    let mut random = seeded(43);
    for curve in accepted(43, 40) {
        let plain = |range: std::ops::RangeInclusive<i64>| {
            range.filter(|d| curve.admits(*d).unwrap()).collect::<Vec<_>>()
        };
        let equation = curve.candidate().model().equation();
        assert_eq!(
            curve.sieve(20_001).unwrap().into_twists().collect::<Vec<_>>(),
            plain(-20_001..=20_001),
            "{equation}"
        );
        let start = random.random_range(1..2_000_000_000);
        let window = curve.sieve(start + 9000).unwrap().twists_in(start as u64..u64::MAX);
        assert_eq!(window, plain(start..=start + 9000), "{equation} from {start}");
    }
}

#[test]
fn algorithm2_matches_a_plain_version_in_pari() {
    let curves = accepted(44, 30);
    let oracle = "a -> my(E = ellinit(a), N = ellglobalred(E)[1], f = elldivpol(E, 2), clz = !polisirreducible(f));
        [d | d <- [-3000..3000], d % if(clz, 8, 4) == 1 && gcd(d, 3 * N) == 1 && issquarefree(d) && (clz || E.disc < 0 || d > 0)
            && ![p | p <- factor(N)[,1], kronecker(d, p) != 1]
            && ![p | p <- factor(abs(d))[,1], ellap(E, p) % p == 0
                || if(clz, p % 4 != 1 || valuation(ellcard(E, p), 2) != 1, !polisirreducible(f * Mod(1, p)))]]";
    let answers = gp(oracle, curves.iter().map(|curve| curve.candidate().model().equation()));
    for (curve, expected) in curves.iter().zip(answers) {
        let twists: Vec<i64> = curve.sieve(3000).unwrap().into_twists().collect();
        assert_eq!(
            format!("{twists:?}").replace(' ', ""),
            expected,
            "{}",
            curve.candidate().model().equation()
        );
    }
}

#[test]
fn the_twists_of_46a1_and_their_explanations() {
    let e = candidate(&Weierstrass::new([1, -1, 0, -10, -12]));
    let curve = algorithm1::require(&e, OPTIMAL).unwrap();
    let counts =
        [0, 1, 1000, 300_000, 10_000_000].map(|bound| curve.sieve(bound).unwrap().into_twists().count());
    assert_eq!(counts, [0, 1, 7, 1140, 32_698]);
    for d in (-400..400).chain([i64::MIN, i64::MAX]) {
        let findings = algorithm2::explain(&e, OPTIMAL, d).unwrap();
        assert_eq!(
            findings.iter().all(|finding| finding.outcome != Outcome::Fail),
            curve.admits(d).unwrap(),
            "{d}"
        );
    }
}
