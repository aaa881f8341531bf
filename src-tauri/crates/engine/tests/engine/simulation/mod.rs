//! The real engine and store, driven through years of faults against a model of a provider.
//! Everything follows from the seed. `DUEBOOK_SEED=N` runs that seed alone.

mod audit;
mod client;
mod computer;
mod crashes;
mod database;
mod disk;
mod network;
mod person;
mod provider;

mod world;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Instant;

use world::World;

/// How often each thing happened.
type Totals = BTreeMap<&'static str, u64>;

#[derive(Clone, Copy)]
struct Size {
    /// The test that runs seeds of this size.
    test: &'static str,
    subscriptions: usize,
    steps: u32,
    concurrency: u32,
    /// A large shop, charged every four weeks, where most passes go well. Otherwise a small one
    /// where something is nearly always wrong.
    steady: bool,
}

const QUICK: Size =
    Size { test: "quick", subscriptions: 10, steps: 80, concurrency: 8, steady: false };
const ROUGH: Size =
    Size { test: "soak", subscriptions: 16, steps: 160, concurrency: 16, steady: false };
const STEADY: Size =
    Size { test: "soak", subscriptions: 1500, steps: 30, concurrency: 256, steady: true };
const QUICK_SEEDS: u64 = 6;
const SOAK_ATTEMPTS: u64 = 1_000_000;

/// Two of each in turn, because odd seeds are Tpay and even ones TBC.
fn soak_size(seed: u64) -> Size {
    if matches!(seed % 4, 1 | 2) { ROUGH } else { STEADY }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect("a whole number"))
}

fn run(seed: u64, size: Size) -> Totals {
    let simulate = || {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async { World::open(seed, size).await.run().await })
    };
    std::panic::catch_unwind(simulate).unwrap_or_else(|_| {
        panic!(
            "seed {seed} failed. Replay it with: DUEBOOK_SEED={seed} cargo test -p duebook-engine --test engine -- --include-ignored simulation::{}",
            size.test
        )
    })
}

/// Runs seeds from 1 on every core, for as long as `wanted` says.
fn run_seeds(size: fn(u64) -> Size, wanted: impl Fn(u64, &Totals) -> bool + Sync) -> Totals {
    let (state, failed) = (Mutex::new((0, Totals::new())), Mutex::new(false));
    let next = || {
        let (seed, totals) = &mut *state.lock().unwrap();
        *seed += 1;
        (wanted(*seed, totals) && !*failed.lock().unwrap()).then_some(*seed)
    };
    let work = || {
        while let Some(seed) = next() {
            let Ok(totals) = std::panic::catch_unwind(|| run(seed, size(seed))) else {
                return *failed.lock().unwrap() = true;
            };
            println!("seed {seed}: {} attempts", totals.get("attempts").unwrap_or(&0));
            let all = &mut state.lock().unwrap().1;
            totals.into_iter().for_each(|(name, count)| *all.entry(name).or_default() += count);
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });
    assert!(!failed.into_inner().unwrap(), "a seed failed: see above");
    state.into_inner().unwrap().1
}

#[test]
fn quick_seeds_break_no_guarantee() {
    if let Some(seed) = setting("DUEBOOK_SEED") {
        return println!("{:#?}", run(seed, QUICK));
    }
    let seeds = setting("DUEBOOK_SEEDS").unwrap_or(QUICK_SEEDS);
    let totals = run_seeds(|_| QUICK, |seed, _| seed <= seeds);
    println!("{totals:#?}");
    for name in [
        "payments",
        "crashes",
        "lost replies",
        "restores",
        "moves",
        "clock jumps",
        "replaced instruments",
        "instruments lost in a restore",
        "full disks",
        "decisions that a full disk refused",
        "damaged files",
        "refunds",
        "repeated requests for a refund",
        "refunds in the portal",
        "chargebacks",
        "reservations taken automatically",
        "reservations taken by a person",
        "reservations taken in part",
        "released reservations",
        "lapsed reservations",
    ] {
        assert!(totals.contains_key(name), "the quick set has no {name}");
    }
}

#[test]
fn a_seed_replays_exactly() {
    let size = Size { steps: 15, ..QUICK };
    assert_eq!(run(7, size), run(7, size));
}

#[test]
#[ignore = "takes minutes: run it with `make soak`"]
fn soak_of_a_million_attempts() {
    let began = Instant::now();
    let attempts = |totals: &Totals| totals.get("attempts").copied().unwrap_or(0);
    let wanted = setting("DUEBOOK_ATTEMPTS").unwrap_or(SOAK_ATTEMPTS);
    let totals = match setting("DUEBOOK_SEED") {
        Some(seed) => run(seed, soak_size(seed)),
        None => run_seeds(soak_size, |_, totals| attempts(totals) < wanted),
    };
    totals.iter().for_each(|(name, count)| println!("{count:>10}  {name}"));
    let seconds = began.elapsed().as_secs().max(1);
    println!("No violation, in {seconds} s: {} attempts a second.", attempts(&totals) / seconds);
}
