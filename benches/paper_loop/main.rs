//! The baseline: the paper's algorithm as a plain scalar loop, one chain at a time.
//!
//! Usage: `paper_loop cnf|table|graph POPULATION RHO SEED`, with whole numbers on standard input:
//! the variables and then DIMACS clauses; or the height, the row sums and the column sums; or the degrees.
//! It makes one run, and prints a line of JSON.

mod models;

use std::collections::HashSet;
use std::io::{read_to_string, stdin};
use std::time::Instant;

use models::{Formula, Graph, Model, Point, Table};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

fn run(model: &impl Model, population: usize, rho: f64, rng: &mut SmallRng) {
    let start = Instant::now();
    let mut sample: Vec<Point> = (0..population).map(|_| model.draw(rng)).collect();
    let (mut level, mut log_count, mut ideal_variance) = (i64::MAX, model.log_space(), 0.0);
    let (mut updates, mut sweep_seconds) = (0, 0.0);
    loop {
        let mut violations: Vec<i64> = sample.iter().map(|point| point.violation).collect();
        violations.sort_unstable();
        let up_to_quantile = &violations[..(rho * population as f64).ceil() as usize];
        let Some(&next) = up_to_quantile.iter().rfind(|&&violation| violation < level) else {
            return println!(r#"{{"log_count": null, "seconds": {}}}"#, start.elapsed().as_secs_f64());
        };
        level = next;
        sample.retain(|point| point.violation <= level);
        log_count += (sample.len() as f64 / population as f64).ln();
        ideal_variance += 1.0 / sample.len() as f64 - 1.0 / population as f64;
        if level == 0 {
            break;
        }
        let mut seen = HashSet::new();
        let mut elites: Vec<Point> = sample.drain(..).filter(|point| seen.insert(point.cells.clone())).collect();
        elites.shuffle(rng);
        let (length, remainder, sweeping) = (population / elites.len(), population % elites.len(), Instant::now());
        for (index, mut point) in elites.into_iter().enumerate() {
            for _ in 0..length + usize::from(index < remainder) {
                updates += model.sweep(&mut point, level, rng);
                sample.push(point.clone());
            }
        }
        sweep_seconds += sweeping.elapsed().as_secs_f64();
    }
    let (seconds, rate) = (start.elapsed().as_secs_f64(), updates as f64 / sweep_seconds.max(1e-9));
    println!(
        r#"{{"log_count": {log_count}, "ideal_variance": {ideal_variance}, "seconds": {seconds}, "updates_per_second": {rate}}}"#
    );
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, population, rho, seed] = &arguments[..] else {
        return Err("usage: paper_loop cnf|table|graph POPULATION RHO SEED".into());
    };
    let numbers = read_to_string(stdin())?.split_whitespace().map(str::parse).collect::<Result<Vec<i64>, _>>()?;
    let (population, rho, rng) = (population.parse()?, rho.parse()?, &mut SmallRng::seed_from_u64(seed.parse()?));
    match kind.as_str() {
        "cnf" => run(&Formula::new(&numbers), population, rho, rng),
        "table" => run(&Table::new(&numbers), population, rho, rng),
        "graph" => run(&Graph::new(numbers), population, rho, rng),
        _ => return Err(format!("no kind {kind}").into()),
    }
    Ok(())
}
