use elliptic::arith::factor::{factor, factor_word};
use elliptic::arith::modular::kronecker;
use elliptic::arith::primes::{is_prime, primes_in};
use elliptic::{ErrorKind, Int};
use rand::Rng;
use rug::Integer;
use testkit::{Seeded, agrees_with_gp, cases, seeded};

fn near_a_power_of_two(random: &mut Seeded) -> Integer {
    let size = Integer::from(1) << [0u32, 31, 62, 63, 64, 126, 127, 128, 200][random.random_range(0..9)];
    (size + random.random_range(-2..=2)) * [-1, 1][random.random_range(0..2)]
}

#[test]
fn int_matches_rug_across_every_width() {
    let mut random = seeded(1);
    for _ in 0..cases(20_000) {
        let (a, b) = (near_a_power_of_two(&mut random), near_a_power_of_two(&mut random));
        let (x, y) = (Int::from(a.clone()), Int::from(b.clone()));
        assert_eq!(&x + &y, Int::from(a.clone() + &b));
        assert_eq!(&x - &y, Int::from(a.clone() - &b));
        assert_eq!(&x * &y, Int::from(a.clone() * &b));
        assert_eq!(x.gcd(&y), Int::from(a.clone().gcd(&b)));
        assert_eq!((x.cmp(&y), x.kronecker(&y)), (a.cmp(&b), a.kronecker(&b)), "{a} {b}");
        assert_eq!(x.is_square(), a.is_perfect_square());
        assert_eq!(x.residue(1_000_003), u64::from(a.mod_u(1_000_003)));
        if b != 0 {
            assert_eq!((&x / &y, &x % &y), (Int::from(a.clone() / &b), Int::from(a % &b)));
        }
    }
}

#[test]
fn kronecker_matches_rug() {
    let mut random = seeded(2);
    for _ in 0..cases(20_000) {
        let (a, n) = (
            random.random::<i64>() >> random.random_range(0..63),
            1 + (random.random::<u64>() >> random.random_range(1..64)),
        );
        assert_eq!(kronecker(a, n), Integer::from(a).kronecker(&n.into()), "{a} {n}");
    }
}

#[test]
fn the_sieve_matches_trial_division() {
    for range in [0..3000u64, 65_000..67_000, 4_000_000_000..4_000_002_000] {
        let plain: Vec<u64> =
            range.clone().filter(|n| *n > 1 && (2..=n.isqrt()).all(|m| n % m != 0)).collect();
        assert_eq!(primes_in(range.clone()), plain);
        assert_eq!(range.filter(|n| is_prime(*n)).collect::<Vec<_>>(), plain);
    }
}

#[test]
fn strong_pseudoprimes_are_split() {
    assert_eq!(factor_word(3_215_031_751), [(151, 1), (751, 1), (28_351, 1)]);
    assert!(!is_prime(3_825_123_056_546_413_051));
    let passes_twelve_bases = Int::from(318_665_857_834_031_151_167_461i128);
    assert_eq!(factor(&passes_twelve_bases).unwrap().len(), 2);
    // This one passes all thirteen, and is the first number that needs Pocklington's proof.
    let passes_thirteen_bases = Int::from(3_317_044_064_679_887_385_961_981i128);
    assert_eq!(factor(&passes_thirteen_bases).unwrap().len(), 2);
}

#[test]
fn factorisations_match() {
    let mut random = seeded(3);
    let numbers: Vec<Int> = (0..cases(150))
        .map(|_| {
            (0..random.random_range(1..4))
                .map(|_| {
                    Int::from(1 + (random.random::<u64>() >> random.random_range(20..60)))
                        .pow(random.random_range(1..4))
                })
                .product::<Int>()
        })
        .chain((0..cases(20)).map(|k| Int::from(10).pow(31) + k as i64))
        .collect();
    agrees_with_gp(&numbers, "n -> my(f = factor(n)); vector(#f~, i, f[i,])", |n| {
        format!("{:?}", factor(n).unwrap().into_iter().map(|(p, e)| [p, e.into()]).collect::<Vec<_>>())
    });
}

#[test]
fn a_hard_number_is_refused() {
    let prime = |digits| Int::from(Integer::from(Integer::u_pow_u(10, digits)).next_prime());
    assert_eq!(factor(&(prime(60) * prime(70))).unwrap_err().kind, ErrorKind::Limit);
}
