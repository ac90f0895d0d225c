//! Any bytes give an error on a real line, or a formula that is within its limits and reads back as itself.
//!
//!     mkdir -p fuzz/corpus && cargo fuzz run --sanitizer none dimacs fuzz/corpus fuzz/seeds -- -max_total_time=60

#![no_main]

use splitcount::dimacs::{Dimacs, Error, Limits, Multiplier, parse};
use splitcount::stop::Stop;

const LIMITS: Limits = Limits { variables: 1000, literals: 200, multiplier_bits: 500 };

libfuzzer_sys::fuzz_target!(|text: &[u8]| match parse(text, LIMITS, &Stop::default()) {
    Ok(formula) => check(&formula),
    Err(Error::Invalid { line, message }) => {
        assert!((1..=text.split(|&byte| byte == b'\n').count()).contains(&line));
        assert!(!message.contains(char::is_control));
    }
    Err(Error::Stopped) => panic!("nothing asked it to stop"),
});

fn check(formula: &Dimacs) {
    let Dimacs { variables, literals, xors, show, multiplier, .. } = formula;
    assert!((0..=LIMITS.variables).contains(variables) && literals.len() <= LIMITS.literals);
    assert!(literals.iter().chain(xors).all(|literal| literal.abs() <= *variables));
    assert!(show.iter().flatten().all(|variable| (1..=*variables).contains(variable)));

    let Multiplier::Whole(whole) = multiplier else { return };
    let words = |numbers: &[i32]| numbers.iter().map(i32::to_string).collect::<Vec<_>>().join(" ");
    let clauses = literals.iter().filter(|&&literal| literal == 0).count();
    let shown = show.as_ref().map_or(String::new(), |show| format!("c p show {} 0\n", words(show)));
    let text = format!("p cnf {variables} {clauses}\n{shown}c MUST MULTIPLY BY {whole}\n{}", words(literals));
    let again = parse(text.as_bytes(), LIMITS, &Stop::default()).expect("a plain copy is valid");
    assert_eq!((&again.literals, &again.show, &again.multiplier), (literals, show, multiplier));
    assert!(again.warnings.is_empty());
}
