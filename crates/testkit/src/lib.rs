//! PARI/GP as an oracle, and seeded curves, for the other crates' tests.

use elliptic::{Curve, Int, Weierstrass};
use rand::{Rng, SeedableRng};
pub use rand_chacha::ChaCha8Rng as Seeded;
use std::fmt::Display;
use std::io::Write;
use std::process::{Command, Stdio};

pub fn seeded(seed: u64) -> Seeded {
    Seeded::seed_from_u64(seed)
}

/// `base` times the environment's `TEST_SCALE`, which makes a longer run of the same tests.
pub fn cases(base: usize) -> usize {
    base * std::env::var("TEST_SCALE").map_or(1, |scale| scale.parse().expect("TEST_SCALE is a number"))
}

/// What the GP closure `function` gives on each input, printed without spaces.
pub fn gp<T: Display>(function: &str, inputs: impl IntoIterator<Item = T>) -> Vec<String> {
    let calls: Vec<String> = inputs.into_iter().map(|input| format!("print(oracle({input}))\n")).collect();
    let script: String = format!("{{oracle = {function};}}\n{}", calls.concat());
    let mut child = Command::new("gp")
        .args(["-q", "-f", "-D", "parisizemax=2G", "-D", "nbthreads=1", "-D", "debugmem=0"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("PARI/GP is installed as gp");
    let mut stdin = child.stdin.take().expect("stdin is piped");
    let writer = std::thread::spawn(move || stdin.write_all(script.as_bytes()));
    let output: Vec<u8> = child.wait_with_output().expect("gp runs").stdout;
    writer.join().expect("the writer ends").expect("gp reads its script");
    let answers: Vec<String> =
        String::from_utf8_lossy(&output).lines().map(|line| line.replace(' ', "")).collect();
    assert!(
        !calls.is_empty() && answers.len() == calls.len(),
        "{} answers to {} calls",
        answers.len(),
        calls.len()
    );
    answers
}

/// Asserts that `ours` prints as the GP closure's value does, on every input.
pub fn agrees_with_gp<T: Display>(inputs: &[T], function: &str, ours: impl Fn(&T) -> String) {
    for (input, expected) in inputs.iter().zip(gp(function, inputs)) {
        assert_eq!(ours(input).replace(' ', ""), expected, "on {input}");
    }
}

pub fn curve(coefficients: [i64; 5]) -> Curve {
    Curve::new(&Weierstrass::new(coefficients)).expect("the curve is not singular")
}

/// An endless supply of non-singular equations from `draw`.
pub fn equations(
    seed: u64,
    mut draw: impl FnMut(&mut Seeded) -> Weierstrass,
) -> impl Iterator<Item = Weierstrass> {
    let mut random: Seeded = seeded(seed);
    std::iter::repeat_with(move || draw(&mut random)).filter(|equation| equation.invariants().is_ok())
}

/// Reduced equations with |a₄| and |a₆| up to `size`.
pub fn plain_equation(random: &mut Seeded, size: i64) -> Weierstrass {
    Weierstrass::new(
        [0..=1, -1..=1, 0..=1, -size..=size, -size..=size].map(|range| random.random_range(range)),
    )
}

/// Coefficients rich in small primes, which reach every branch of Tate's algorithm.
pub fn smooth_equation(random: &mut Seeded) -> Weierstrass {
    let p: i64 = [2, 2, 2, 3, 3, 5, 7][random.random_range(0..7)];
    Weierstrass::new(
        [1, 2, 3, 4, 6].map(|weight| {
            Int::from(p).pow(random.random_range(0..=weight + 1)) * random.random_range(-9i64..=9)
        }),
    )
}

/// Curves with a point of order 2 at the origin.
pub fn two_torsion_equation(random: &mut Seeded, size: i64) -> Weierstrass {
    Weierstrass::new([
        random.random_range(0..=1),
        random.random_range(-size..=size),
        0,
        random.random_range(-size..=size),
        0,
    ])
}

/// Curves with a point of order 3 to 12 at the origin, from Kubert's table.
pub fn torsion_equation(random: &mut Seeded, size: i64) -> Weierstrass {
    let (s, t): (Int, Int) = (random.random_range(-size..=size).into(), random.random_range(1..=size).into());
    let zero: Int = Int::ZERO;
    // y² + (1 − c)xy − by = x³ − bx², with b = r·c and r, c given as fractions.
    let [rn, rd, cn, cd]: [Int; 4] = match random.random_range(0..9) {
        0 => return Weierstrass::new([s, zero.clone(), t, zero.clone(), zero]),
        1 => return Weierstrass::new([t.clone(), &s * &t, &s * &t * &t, zero.clone(), zero]),
        2 => [Int::ONE, Int::ONE, s, t],
        3 => [&s + &t, t.clone(), s, t],
        4 => [s.clone(), t.clone(), &s * (&s - &t), &t * &t],
        5 => [s.clone(), t.clone(), (&s * 2 - &t) * (&s - &t), &s * &t],
        6 => [&s * (&s - &t) + &t * &t, &t * &t, &s * &s * (&s - &t), t.pow(3)],
        7 => {
            let below: Int = &s * &t - (&s - &t).pow(2);
            [&s * &s, below.clone(), &s * (&s * &s - &below), &t * below]
        }
        _ => {
            let m: Int = &s * &t * 3 - &s * &s * 3 - &t * &t;
            [&m + &s * (&s - &t), &t * (&s - &t), &m * &s * (&t - &s * 2), &t * (&t - &s).pow(3)]
        }
    };
    let b: Int = rn * &cn;
    Weierstrass::new([(&cd - cn) * &rd, -(&b * &rd * &cd), -(b * (rd * cd).pow(2)), zero.clone(), zero])
}

/// A mix of the families above.
pub fn any_equation(random: &mut Seeded) -> Weierstrass {
    match random.random_range(0..5) {
        0 => plain_equation(random, 100_000),
        1 => two_torsion_equation(random, 300),
        2 => torsion_equation(random, 9),
        _ => smooth_equation(random),
    }
}

/// Curves from [`any_equation`] and small plain ones, with conductor up to `bound`.
pub fn small_curves(seed: u64, bound: i64) -> impl Iterator<Item = Curve> {
    let draw = |random: &mut Seeded| match random.random_range(0..4) {
        0 => any_equation(random),
        1 => two_torsion_equation(random, 20),
        size => plain_equation(random, if size == 2 { 12 } else { 150 }),
    };
    equations(seed, draw)
        .filter_map(|equation| Curve::new(&equation).ok())
        .filter(move |curve| *curve.conductor() <= bound)
}

/// The same curve after a random change of coordinates and a scaling.
pub fn disguised(random: &mut Seeded, equation: &Weierstrass) -> Weierstrass {
    let u: Int = [1, 2, 3, 6, 10, 35, 1_000_003][random.random_range(0..7)].into();
    let [r, s, t] = [(); 3].map(|()| random.random_range(-50i64..=50));
    let mut weights = [1, 2, 3, 4, 6].into_iter();
    let [a1, a2, a3, a4, a6] = equation.coefficients().map(|a| a * u.pow(weights.next().unwrap_or(0)));
    Weierstrass::new([
        &a1 + 2 * s,
        &a2 - &a1 * s + (3 * r - s * s),
        &a3 + &a1 * r + 2 * t,
        &a4 - &a3 * s + &a2 * (2 * r) - &a1 * (t + r * s) + (3 * r * r - 2 * s * t),
        a6 + a4 * r + a2 * (r * r) - a3 * t - a1 * (r * t) + (r * r * r - t * t),
    ])
}
