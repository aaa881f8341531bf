//! The real engine and store, driven through years of faults against a model of a provider.
//! Everything follows from the seed. `DUEBOOK_SEED=N` runs that seed alone, and keeps its files if
//! it fails.

mod audit;
mod client;
mod computer;
mod crashes;
mod database;
mod decisions;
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shop {
    /// Something is nearly always wrong, and dates may be a day apart.
    Small,
    /// As many faults in a pass. Its dates are a week or so apart and its passes nearly so, which
    /// makes more attempts and fewer held iterations.
    Large,
    /// Charged every four weeks, and most passes go well.
    Steady,
}

#[derive(Clone, Copy)]
struct Size {
    /// The test that runs seeds of this size.
    test: &'static str,
    shop: Shop,
    subscriptions: usize,
    steps: u32,
    concurrency: u32,
}

const QUICK: Size =
    Size { test: "quick", shop: Shop::Small, subscriptions: 10, steps: 80, concurrency: 8 };
const SMALL: Size =
    Size { test: "soak", shop: Shop::Small, subscriptions: 16, steps: 120, concurrency: 16 };
const LARGE: Size =
    Size { test: "soak", shop: Shop::Large, subscriptions: 1000, steps: 30, concurrency: 256 };
const STEADY: Size =
    Size { test: "soak", shop: Shop::Steady, subscriptions: 1500, steps: 30, concurrency: 256 };
const QUICK_SEEDS: u64 = 8;
const SOAK_ATTEMPTS: u64 = 1_000_000;
const ROUGH_ATTEMPTS: &str = "attempts in rough shops";

/// Odd seeds are Tpay and even ones TBC. Every other small Tpay shop has provider-run subscriptions.
fn soak_size(seed: u64) -> Size {
    match seed % 12 {
        1..=4 => SMALL,
        5 | 6 => LARGE,
        _ => STEADY,
    }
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

enum Next {
    Run(Size),
    Skip,
    Stop,
}

/// Runs seeds from 1 on every core. `plan` is given each seed, and the totals so far.
fn run_seeds(plan: impl Fn(u64, &Totals) -> Next + Sync) -> Totals {
    let (state, failed) = (Mutex::new((0, Totals::new())), Mutex::new(false));
    let next = || {
        let (seed, totals) = &mut *state.lock().unwrap();
        while !*failed.lock().unwrap() {
            *seed += 1;
            match plan(*seed, totals) {
                Next::Run(size) => return Some((*seed, size)),
                Next::Skip => {}
                Next::Stop => break,
            }
        }
        None
    };
    let work = || {
        while let Some((seed, size)) = next() {
            let Ok(totals) = std::panic::catch_unwind(|| run(seed, size)) else {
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
    let totals = run_seeds(|seed, _| if seed <= seeds { Next::Run(QUICK) } else { Next::Stop });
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
        "one-off payments",
        "payments at enrolment",
        "late payments at enrolment",
        "payments at enrolment, after a cancel",
        "enrolments for a smaller amount",
        "first payments claimed by a new subscription",
        "attempts by the provider",
        "retries asked of the provider",
        "short payments",
        "returned payments",
        "stale snapshots",
        "adoptions after a restore",
        "payments recorded in part",
        "payments recorded in advance",
        "payments recorded for a named iteration",
        "payments recorded during an attempt",
        "payments undone",
        "write-offs undone",
        "cancels that keep the debt",
        "overpayments kept as credit",
        "corrected prices",
        "retries while paused or failed",
        "notes",
        "decisions after a chargeback",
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
    if let Some(seed) = setting("DUEBOOK_SEED") {
        return println!("{:#?}", run(seed, soak_size(seed)));
    }
    let (began, wanted) = (Instant::now(), setting("DUEBOOK_ATTEMPTS").unwrap_or(SOAK_ATTEMPTS));
    let attempts = |totals: &Totals| {
        ["attempts", ROUGH_ATTEMPTS].map(|it| totals.get(it).copied().unwrap_or(0))
    };
    let totals = run_seeds(|seed, totals| {
        let ([all, rough], size) = (attempts(totals), soak_size(seed));
        let enough_rough = rough * 10 >= all.max(wanted);
        let enough_steady = all - rough >= wanted - wanted / 10;
        match (size.shop == Shop::Steady, enough_steady, enough_rough) {
            (_, true, true) => Next::Stop,
            (true, true, _) | (false, _, true) => Next::Skip,
            _ => Next::Run(size),
        }
    });
    totals.iter().for_each(|(name, count)| println!("{count:>10}  {name}"));
    let ([all, rough], seconds) = (attempts(&totals), began.elapsed().as_secs());
    println!("No violation in {all} attempts, {rough} of them in rough shops, in {seconds} s.");
    assert!(all >= wanted, "too few attempts");
    assert!(rough * 10 >= all, "less than a tenth of the attempts were in rough shops");
}
